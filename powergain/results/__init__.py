"""What every estimate of the gain can do (``gain``), and how results print (``printing``)."""
