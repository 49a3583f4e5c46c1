"""Pseudonymising or erasing members for good, in a study and its backups.

`plan.plan_removal` finds what a `Request` concerns and says what it will do. `removal.carry_out` does it.
"""
