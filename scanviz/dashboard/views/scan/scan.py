from scanviz.dashboard.views.scan.page import show_scan_page

show_scan_page()
