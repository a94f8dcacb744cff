"""A package, so that its browser closes after its last test: Playwright's event loop would stop any other."""
