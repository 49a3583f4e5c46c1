"""How inputs are declared, named by key, edited and fingerprinted."""
