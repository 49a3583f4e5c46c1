"""The pages. Each module here that declares `PAGE` gets its place in the tree."""
