"""Drafting a recipe. Takes published national tables; gives a recipe with its guesses marked."""

from termcore.builder.drafting.draft import Draft, draft_recipe

__all__ = ["Draft", "draft_recipe"]
