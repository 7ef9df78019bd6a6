"""Which of an area's years and cells can be trusted, and where its reporting changed."""
