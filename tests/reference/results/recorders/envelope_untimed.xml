<?xml version="1.0" encoding="UTF-8"?>
 <OpenSees
  xmlns:xsi = "http://www.w3.org/2001/XMLSchema-instance"
  xsi:noNamespaceSchemaLocation = "http://OpenSees.berkeley.edu/xml-schema/xmlns/OpenSees.xsd">
    <ElementOutput eleType="Truss" eleTag="11" node1="1" node2="2">
        <ResponseType>U</ResponseType>
    </ElementOutput>
    <ElementOutput eleType="Truss" eleTag="12" node1="2" node2="3">
        <ResponseType>U</ResponseType>
    </ElementOutput>
    <ElementOutput eleType="TwoNodeLink" eleTag="13" node1="3" node2="4">
        <ResponseType>db1</ResponseType>
    </ElementOutput>
    <Data>
        -0.0204266 -0.00532493 -0.0043206 
        0.0176726 0.00560417 0.00477694 
        0.0204266 0.00560417 0.00477694 
        </Data>
</OpenSees>
