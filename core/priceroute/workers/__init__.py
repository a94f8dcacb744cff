"""Warm worker processes, so that a solve never runs in a browser tab's thread."""

from priceroute.workers.job import Job
from priceroute.workers.pool import Lane, Pool, shared_pool

__all__ = ["Job", "Lane", "Pool", "shared_pool"]
