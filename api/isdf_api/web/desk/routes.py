"""All the routers of the desk."""

from isdf_api.web.desk import imports, imports_api, imports_columns, signing_in, sso

DESK_ROUTERS = (
    signing_in.router,
    signing_in.signed_in,
    sso.router,
    imports.router,
    imports_columns.router,
    imports_api.api,
)
