"""The routes under /api. A GET asks, a POST acts, and each only calls the application."""
