"""Charts as plain descriptions, written as SVG for the report and drawn by matplotlib on request."""
