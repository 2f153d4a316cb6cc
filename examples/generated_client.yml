# For openapi-python-client: a schedule or a model is sent as plain bytes, whatever its media type.
content_type_overrides:
  text/csv: application/octet-stream
  text/tab-separated-values: application/octet-stream
  application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: application/octet-stream
  application/vnd.ms-excel: application/octet-stream
  application/x-step: application/octet-stream
  application/step: application/octet-stream
  application/p21: application/octet-stream
  model/step: application/octet-stream
  model/step+zip: application/octet-stream
  application/ifc: application/octet-stream
  application/x-ifc: application/octet-stream
  model/ifc: application/octet-stream
  application/xml: application/octet-stream
  text/xml: application/octet-stream
  application/zip: application/octet-stream
