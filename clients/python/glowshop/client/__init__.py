"""Clients for a Glowshop server: `Client` blocks, and `AsyncClient` is the same for asyncio."""

from glowshop.client._asyncio import AsyncClient
from glowshop.client._blocking import Client
from glowshop.client._connection import DEFAULT_ADDRESS, Tls
from glowshop.client._errors import GlowshopError
from glowshop.client._requests import GlowshopWarning

__all__ = ["DEFAULT_ADDRESS", "AsyncClient", "Client", "GlowshopError", "GlowshopWarning", "Tls"]
