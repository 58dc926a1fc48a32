"""Charts, each described once and drawn by matplotlib or as the page's SVG."""
