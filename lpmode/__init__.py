"""How many peaks does this distribution have, where, and how sure are we?"""
