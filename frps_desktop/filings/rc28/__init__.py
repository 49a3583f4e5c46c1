"""Template RC.28.01.01, on which the PAF is filed: what it holds, and how a filed one becomes a closing."""
