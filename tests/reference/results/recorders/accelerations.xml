<?xml version="1.0" encoding="UTF-8"?>
 <OpenSees
  xmlns:xsi = "http://www.w3.org/2001/XMLSchema-instance"
  xsi:noNamespaceSchemaLocation = "http://OpenSees.berkeley.edu/xml-schema/xmlns/OpenSees.xsd">
    <TimeOutput>
        <ResponseType>time</ResponseType>
    </TimeOutput>
    <NodeOutput nodeTag="1" coord1="0" coord2="0" coord3="0">
        <ResponseType>A1</ResponseType>
    </NodeOutput>
    <NodeOutput nodeTag="2" coord1="1" coord2="0" coord3="0">
        <ResponseType>A1</ResponseType>
    </NodeOutput>
    <NodeOutput nodeTag="3" coord1="2" coord2="0" coord3="0">
        <ResponseType>A1</ResponseType>
    </NodeOutput>
    <NodeOutput nodeTag="4" coord1="3" coord2="0" coord3="0">
        <ResponseType>A1</ResponseType>
    </NodeOutput>
    <Data>
        0.02 0 -1.73695 -1.99026 -2.02645 
        0.04 0 -2.28861 -3.37625 -3.63502 
        0.06 0 -1.51613 -3.50957 -4.3269 
        0.08 0 -0.207876 -2.09438 -3.53062 
        0.1 0 -1.97271 0.00876006 -0.945679 
        0.12 0 -2.65522 1.28398 2.7615 
        0.14 0 -0.382377 1.84036 5.78733 
        0.16 0 3.69478 3.43847 6.50526 
        0.18 0 7.64817 6.51105 5.27462 
        0.2 0 9.52494 8.90843 4.33226 
        0.22 0 4.57033 7.79555 5.23171 
        0.24 0 -2.36163 2.52073 6.43022 
        0.26 0 0.298188 -3.00322 4.29569 
        0.28 0 2.27172 -3.52965 -2.40726 
        0.3 0 0.0287057 -0.470289 -9.55388 
        0.32 0 -2.55103 -2.31216 -11.4616 
        0.34 0 -5.36658 -8.49135 -7.6996 
        0.36 0 -9.21955 -12.0585 -3.49466 
        0.38 0 -11.2458 -8.81716 -3.17902 
        0.4 0 -4.36304 -2.20938 -5.34456 
        0.42 0 3.50121 2.39114 -5.13059 
        0.44 0 3.53021 3.25949 -0.100691 
        0.46 0 3.25383 2.75596 7.09048 
        0.48 0 3.05958 4.28016 11.5801 
        0.5 0 4.48629 7.59513 11.0781 
        0.52 0 5.88105 11.2413 7.68539 
        0.54 0 5.52658 9.02518 4.9697 
        0.56 0 2.69881 1.71899 3.42412 
        0.58 0 0.463875 -4.64359 0.36366 
        0.6 0 -0.135604 -4.73022 -5.28201 
        </Data>
</OpenSees>
