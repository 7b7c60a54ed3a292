"""The HTML report: sections of figures, each a query and a chart, packed into a site that works offline."""
