"""Between sensors: the many structures that could have moved as the sensors did, and how each shares the drift out."""
