"""One job, the reserves and yearly payments of annuitants, written for each library."""
