"""The server's route to the tiles of a map's background."""

import posixpath

import streamlit as st
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from priceroute.workers import shared_pool


def ground_route() -> Route:
    return Route(posixpath.join("/", st.get_option("server.baseUrlPath"), "ground/{zoom:int}/{x:int}/{y:int}"), _tile)


def _tile(request: Request) -> Response:
    # Not before a map needs them, which is after it has shown its plan.
    from priceroute.ground.delivery import tile_for_page
    from priceroute.ground.sources import atlas_file
    from priceroute.ground.tiles import Square

    if not (square := Square(**request.path_params)).exists:
        return Response(status_code=404)
    if shared_pool().is_compiling("search") and not atlas_file().exists():  # making it now would hold up the first plan
        return JSONResponse({"unfinished": True}, headers={"Cache-Control": "no-store"})
    roads = request.query_params.get("roads")
    tile = tile_for_page(square, roads)
    lasts = "layers" in tile and not tile["unfinished"] and (tile["streets"] or not roads)
    return JSONResponse(tile, headers={"Cache-Control": "private, max-age=3600" if lasts else "no-store"})
