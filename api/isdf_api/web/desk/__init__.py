"""The desk: the pages and API routes of those who are signed in."""
