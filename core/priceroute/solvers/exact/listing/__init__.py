"""Route enumeration: once a node's gap is small, few routes can be in a better plan, and pricing looks them up."""
