"""All the routers of the desk."""

from isdf_api.web.desk import signing_in, sso

DESK_ROUTERS = (
    signing_in.router,
    signing_in.signed_in,
    sso.router,
)
