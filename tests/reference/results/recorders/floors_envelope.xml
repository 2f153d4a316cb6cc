<?xml version="1.0" encoding="UTF-8"?>
 <OpenSees
  xmlns:xsi = "http://www.w3.org/2001/XMLSchema-instance"
  xsi:noNamespaceSchemaLocation = "http://OpenSees.berkeley.edu/xml-schema/xmlns/OpenSees.xsd">
    <NodeOutput nodeTag="1">
        <ResponseType>D1</ResponseType>
    </NodeOutput>
    <NodeOutput nodeTag="2">
        <ResponseType>D1</ResponseType>
    </NodeOutput>
    <NodeOutput nodeTag="3">
        <ResponseType>D1</ResponseType>
    </NodeOutput>
    <NodeOutput nodeTag="4">
        <ResponseType>D1</ResponseType>
    </NodeOutput>
    <Data>
        0 -0.0204266 -0.0233805 -0.0246611 
        0 0.0176726 0.021286 0.0222226 
        0 0.0204266 0.0233805 0.0246611 
        </Data>
</OpenSees>
