"""Wave estimates for the windows of a data folder."""
