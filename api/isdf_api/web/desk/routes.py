"""All the routers of the desk."""

from isdf_api.web.desk import (
    admin,
    bulk,
    describing,
    history,
    imports,
    imports_api,
    imports_columns,
    json_admin,
    json_api,
    reorganising,
    restructuring,
    reviewing,
    signing_in,
    sso,
    work_list,
)

DESK_ROUTERS = (
    signing_in.router,
    signing_in.signed_in,
    sso.router,
    work_list.router,
    describing.router,
    restructuring.router,
    reorganising.router,
    bulk.router,
    history.router,
    reviewing.router,
    admin.own,
    admin.router,
    json_api.router,
    json_admin.router,
    imports.router,
    imports_columns.router,
    imports_api.api,
)
