"""The page, its scripts and styles, and its fonts. A request only ever looks a name up."""

from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import FileResponse, HTMLResponse

from casefiles.installation import template_folder
from recognition.support.fonts import Font, font_for

# Windows' own table may call a script plain text, which a browser then refuses to run.
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_FONT_SAMPLES = {"latin": "a", "malayalam": "ക", "grantha": "𑌕", "ethiopic": "ሀ"}


def font_of(script: str) -> Font | None:
    return font_for(_FONT_SAMPLES[script]) if script in _FONT_SAMPLES else None


def router(token: str) -> APIRouter:
    routes, folder = APIRouter(), template_folder("workbench")
    index = (folder / "index.html").read_text(encoding="utf-8").replace("{{ token }}", token)
    # Read once, so that an upgrade cannot mix two releases in a running workbench.
    static = {
        path.relative_to(folder).as_posix(): (path.read_bytes(), _TYPES[path.suffix])
        for path in folder.rglob("*")
        if path.suffix in _TYPES
    }

    @routes.get("/")
    @routes.head("/", include_in_schema=False)
    async def page() -> Response:
        return HTMLResponse(index)

    @routes.get("/static/{name:path}")
    async def static_file(name: str) -> Response:
        if name not in static:
            raise HTTPException(404)
        content, media_type = static[name]
        return Response(content, media_type=media_type)

    @routes.get("/fonts/{script}")
    def font(script: str) -> Response:
        if found := font_of(script):
            return FileResponse(found.path, media_type="font/sfnt")
        raise HTTPException(404, "No font for this script is installed.")

    return routes
