"""The closing's long lists: members, assets, mortality tables, curves and the like."""
