"""One small frame in both versions of ST-Bridge. Its braces are 5,000 and 13,000 mm long."""

VERSION_2 = """<?xml version="1.0" encoding="utf-8"?>
<ST_BRIDGE version="2.0.2" xmlns="https://www.building-smart.or.jp/dl"><StbModel>
<StbNodes>
<StbNode id="1" X="0" Y="0" Z="0"/><StbNode id="2" X="3000" Y="0" Z="4000"/><StbNode id="3" X="3e3" Y="-4e3" Z="12e3"/>
</StbNodes>
<StbMembers><StbBraces>
<StbBrace id="7" name="筋かい" id_node_start="1" id_node_end="2" id_section="1"/>
<StbBrace id="8" name="Brace" id_node_start="1" id_node_end="3" id_section="2"/>
</StbBraces></StbMembers>
<StbSections>
<StbSecColumn_S id="1" name="C1"/><StbSecBrace_S id="1" name="Ｖ①"/><StbSecBrace_S id="2" name="V2"/>
</StbSections>
</StbModel></ST_BRIDGE>"""

VERSION_1 = VERSION_2
for old, new in {
    '"2.0.2" xmlns="https://www.building-smart.or.jp/dl"': '"1.4.00"',
    "id_node": "idNode",
    " X=": " x=",
    " Y=": " y=",
    " Z=": " z=",
}.items():
    VERSION_1 = VERSION_1.replace(old, new)
