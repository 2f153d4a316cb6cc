<?xml version="1.0" encoding="UTF-8"?>
 <OpenSees
  xmlns:xsi = "http://www.w3.org/2001/XMLSchema-instance"
  xsi:noNamespaceSchemaLocation = "http://OpenSees.berkeley.edu/xml-schema/xmlns/OpenSees.xsd">
    <TimeOutput>
        <ResponseType>time</ResponseType>
    </TimeOutput>
    <ElementOutput eleType="Truss" eleTag="11" node1="1" node2="2">
        <GaussPointOutput number="1" eta="0">
            <UniaxialMaterialOutput matType="Steel01" matTag="1">
                <ResponseType>eps11</ResponseType>
            </UniaxialMaterialOutput>
        </GaussPointOutput>
    </ElementOutput>
    <ElementOutput eleType="Truss" eleTag="12" node1="2" node2="3">
        <GaussPointOutput number="1" eta="0">
            <UniaxialMaterialOutput matType="Steel01" matTag="1">
                <ResponseType>eps11</ResponseType>
            </UniaxialMaterialOutput>
        </GaussPointOutput>
    </ElementOutput>
    <Data>
        0.02 -0.000173695 -2.53306e-05 
        0.04 -0.000923643 -0.000210086 
        0.06 -0.00245662 -0.000837045 
        0.08 -0.00454247 -0.00216011 
        0.1 -0.00701879 -0.00386167 
        0.12 -0.010176 -0.00496166 
        0.14 -0.0140997 -0.0048534 
        0.16 -0.0179959 -0.00393231 
        0.18 -0.0204266 -0.00295391 
        0.2 -0.0200057 -0.00229022 
        0.22 -0.0164579 -0.00154102 
        0.24 -0.0112798 0.000279809 
        0.26 -0.00608714 0.00306949 
        0.28 -0.000843821 0.00510699 
        0.3 0.00488653 0.00560417 
        0.32 0.0105947 0.00544531 
        0.34 0.0152588 0.00497184 
        0.36 0.0176726 0.0036134 
        0.38 0.0165813 0.00161756 
        0.4 0.0118825 3.89277e-05 
        0.42 0.00553662 -0.000977113 
        0.44 -0.00019228 -0.00202687 
        0.46 -0.00453964 -0.00329157 
        0.48 -0.00757725 -0.00456086 
        0.5 -0.00922893 -0.00532493 
        0.52 -0.00908929 -0.00480916 
        0.54 -0.00677216 -0.00256059 
        0.56 -0.00249173 0.000825736 
        0.58 0.00292752 0.00385521 
        0.6 0.00869586 0.00530575 
        </Data>
</OpenSees>
