from scanviz.dashboard.views.scan.sidebar.windows import parse_spec

__all__ = ["parse_spec"]
