"""The paper's mathematics, in the order of the book.

``power`` is the power of one test (Chapters 1 and 2). ``hermite`` and ``svd`` take the blur
apart (3 and 4), and ``tuning`` says where to cut off (5). ``selection`` undoes
publication bias (6), and ``variance`` gives the standard error (7). ``steps`` joins them.
"""
