"""Why a plan cannot work: said before the search where that is certain, and else after it."""
