"""Streamlit pages and their figures. They read results and compute no engineering."""
