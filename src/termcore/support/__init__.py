"""What every other package may use: memory, progress, the cache's folder, the version, the hook
marker. It knows nothing of models or databases.
"""
