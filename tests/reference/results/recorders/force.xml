<?xml version="1.0" encoding="UTF-8"?>
 <OpenSees
  xmlns:xsi = "http://www.w3.org/2001/XMLSchema-instance"
  xsi:noNamespaceSchemaLocation = "http://OpenSees.berkeley.edu/xml-schema/xmlns/OpenSees.xsd">
    <TimeOutput>
        <ResponseType>time</ResponseType>
    </TimeOutput>
    <ElementOutput eleType="Truss" eleTag="11" node1="1" node2="2">
        <ResponseType>N</ResponseType>
    </ElementOutput>
    <ElementOutput eleType="Truss" eleTag="12" node1="2" node2="3">
        <ResponseType>N</ResponseType>
    </ElementOutput>
    <ElementOutput eleType="TwoNodeLink" eleTag="13" node1="3" node2="4">
        <ResponseType>q1</ResponseType>
    </ElementOutput>
    <Data>
        0.02 -3.47391 -0.506611 -0.0723731 
        0.04 -18.4729 -4.20173 -0.807027 
        0.06 -49.1324 -16.7409 -4.28379 
        0.08 -90.8495 -43.2021 -14.4199 
        0.1 -100.808 -77.2333 -33.8445 
        0.12 -102.07 -99.2333 -57.0043 
        0.14 -103.64 -97.0681 -68.2689 
        0.16 -105.198 -78.6461 -54.657 
        0.18 -106.171 -59.0782 -23.3569 
        0.2 -97.7525 -45.8044 -0.0213131 
        0.22 -26.7976 -30.8204 -2.59099 
        0.24 76.7653 5.59619 -16.7494 
        0.26 95.5651 61.3898 -5.79966 
        0.28 97.6625 100.043 44.4095 
        0.3 99.9546 100.242 95.5388 
        0.32 102.238 97.0644 94.2796 
        0.34 104.104 87.595 39.8388 
        0.36 105.069 60.4263 -12.6062 
        0.38 83.2418 20.5095 -17.9359 
        0.4 -10.734 -11.0632 10.1443 
        0.42 -95.7854 -31.384 21.9167 
        0.44 -98.0769 -52.3792 -9.38867 
        0.46 -99.8159 -77.6732 -60.5092 
        0.48 -101.031 -99.8243 -86.412 
        0.5 -101.692 -100.13 -67.48 
        0.52 -98.8988 -89.8145 -27.1278 
        0.54 -52.5562 -44.8432 -2.14414 
        0.56 33.0525 22.8834 2.91603 
        0.58 99.171 83.4729 16.7002 
        0.6 101.478 100.122 52.8201 
        </Data>
</OpenSees>
