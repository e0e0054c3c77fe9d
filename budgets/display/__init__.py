"""Numbers, formulas and charts as text or SVG, for pages, reports and the terminal alike."""
