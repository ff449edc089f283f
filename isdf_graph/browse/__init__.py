"""What the site shows: the search index, the tree, and the view of one description."""
