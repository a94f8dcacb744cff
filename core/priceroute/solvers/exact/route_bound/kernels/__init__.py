"""The compiled loops of the route bound. They create no arrays, which keeps compiling short."""
