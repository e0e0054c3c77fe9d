"""A large register against one of a tenth its size. docs/benchmarks.md gives the method."""
