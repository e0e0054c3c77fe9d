"""The types of results, a module for each subject. A result is a plain dict, and these say which keys it has.

They are also the API's schema, and they describe results that an earlier engine stored. So a key that is added later
is `NotRequired`, with a comment that names the engine that added it. docs/format.md says what the fields mean.
"""
