"""Takes the names of plugins; finds them, asks them, and checks their answers."""

from termcore.host.plugins import Plugins, find_installed, gather_offers

__all__ = ["Plugins", "find_installed", "gather_offers"]
