"""The routes: a module for each step of the way through the app, and `frame` for all of them."""
