"""The languages of a sheet, the formats of an export, and the histories that an analysis can keep."""

LANGUAGES = ("en", "ja")
EXPORTS = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "ifc": "application/x-step",
    "bcf": "application/zip",
    "junit": "application/xml",
}
ENDINGS = {format: format for format in EXPORTS} | {"junit": "xml"}  # of their files
KEEP_HISTORIES = ("all", "governing", "none")
