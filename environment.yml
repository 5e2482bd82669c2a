# For macOS, ARM and clusters: conda env create -f environment.yml, then pip install --no-deps .
name: striation
channels:
  - conda-forge
dependencies:
  - python>=3.12
  - fenics-dolfinx=0.11
  - petsc=*=*real*
  - petsc4py
  - mpich
  - mpi4py>=4
  - c-compiler
  - python-gmsh>=4.13
  - matplotlib-base>=3.9
  - meshio>=5.3.5
  - numba>=0.62
  - numpy>=2
  - platformdirs>=4
  - pydantic>=2.9
  - typing_extensions>=4.6
  - python-calamine>=0.3
  - rich>=13
  - scipy>=1.13
  - threadpoolctl>=3.5
  - tomli-w>=1
  - tomlkit>=0.13
  - typer>=0.19
  - pip
  - pip:
      - pyfive>=1
