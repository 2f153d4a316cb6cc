"""Writes the files beside it with OpenSeesPy: two trusses and a link under a sine, in kN and m."""

import openseespy.opensees as ops

ops.model("basic", "-ndm", 2, "-ndf", 2)
ops.uniaxialMaterial("Steel01", 1, 100.0, 2e4, 0.02)
for node in (1, 2, 3, 4):
    ops.node(node, node - 1.0, 0.0)
    ops.fix(node, int(node == 1), 1)
    ops.mass(node, 10.0, 0.0)
ops.element("Truss", 11, 1, 2, 1.0, 1)
ops.element("corotTruss", 12, 2, 3, 1.0, 1)
ops.element("twoNodeLink", 13, 3, 4, "-mat", 1, "-dir", 1)
ops.timeSeries("Trig", 1, 0.0, 10.0, 0.3, "-factor", 5.0)
ops.pattern("UniformExcitation", 1, 1, "-accel", 1)

elements, nodes = ("-ele", 11, 12, 13), ("-node", 1, 2, 3, 4, "-dof", 1, "disp")
for flag, suffix in (("-file", "out"), ("-csv", "csv"), ("-xml", "xml")):
    for time, name in ((["-time"], "timed"), ([], "untimed")):
        ops.recorder("Element", flag, f"deformation_{name}.{suffix}", *time, *elements, "basicDeformation")
        ops.recorder("EnvelopeElement", flag, f"envelope_{name}.{suffix}", *time, *elements, "basicDeformation")
    ops.recorder("Node", flag, f"floors.{suffix}", "-time", *nodes)
    ops.recorder("EnvelopeNode", flag, f"floors_envelope.{suffix}", *nodes)
ops.recorder("Element", "-xml", "force.xml", "-time", *elements, "basicForce")
ops.recorder("Element", "-xml", "global_force.xml", "-time", *elements, "globalForce")
ops.recorder("Element", "-xml", "strain.xml", "-time", "-ele", 11, 12, "material", "strain")
ops.recorder("Element", "-xml", "absent_element.xml", "-time", "-ele", 11, 99, 13, "basicDeformation")
ops.recorder("Element", "-file", "absent_element.out", "-time", "-ele", 11, 99, 13, "basicDeformation")
ops.recorder("Node", "-xml", "accelerations.xml", "-time", "-node", 1, 2, 3, 4, "-dof", 1, "accel")
ops.recorder("Node", "-xml", "two_directions.xml", "-time", "-node", 2, 3, "-dof", 1, 2, "disp")

ops.constraints("Plain")
ops.numberer("Plain")
ops.system("BandGeneral")
ops.test("NormDispIncr", 1e-10, 20)
ops.algorithm("Newton")
ops.integrator("Newmark", 0.5, 0.25)
ops.analysis("Transient")
ops.analyze(30, 0.02)
ops.wipe()
