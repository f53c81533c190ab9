"""One module for each algorithm, named by its id, with a class called Algorithm."""
