"""Wave forecasts, and the state of the vessel that an outlook starts from."""
