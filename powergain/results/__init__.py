"""What every estimate of the gain can do, what it can be set beside, and how it prints."""
