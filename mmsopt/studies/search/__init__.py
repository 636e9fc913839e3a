"""The search for instances without an MMS allocation, and for those that trip an algorithm."""
