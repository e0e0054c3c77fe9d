"""What all pages and routes share: base views, lists, paging, downloads and errors. It knows no user and no table."""
