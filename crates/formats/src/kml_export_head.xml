<?xml version="1.0" encoding="UTF-8"?>
<!-- Written by Airtime -->
<kml xmlns="http://www.opengis.net/kml/2.2">
<Document>
<name>Airtime schedule</name>
<open>1</open>
<Style id="gateway">
  <IconStyle><color>ff42e4f0</color><scale>1.5</scale><Icon><href>https://maps.google.com/mapfiles/kml/shapes/placemark_square.png</href></Icon></IconStyle>
</Style>
<Style id="router">
  <IconStyle><Icon><href>https://maps.google.com/mapfiles/kml/shapes/placemark_circle.png</href></Icon></IconStyle>
  <LabelStyle><scale>0.7</scale></LabelStyle>
</Style>
<Style id="unreachable">
  <IconStyle><color>ffa779cc</color><Icon><href>https://maps.google.com/mapfiles/kml/shapes/cross-hairs.png</href></Icon></IconStyle>
  <LabelStyle><scale>0.7</scale></LabelStyle>
</Style>
<Style id="bottleneck"><LineStyle><color>ff005ed5</color><width>4</width></LineStyle></Style>
<Style id="other-link"><LineStyle><color>ffe9b456</color><width>2</width></LineStyle></Style>
<Schema name="node" id="node">
  <SimpleField name="id" type="string"/>
  <SimpleField name="gateway" type="bool"/>
  <SimpleField name="unreachable" type="bool"/>
  <SimpleField name="z_m" type="double"/>
</Schema>
<Schema name="link" id="link">
  <SimpleField name="from" type="string"/>
  <SimpleField name="to" type="string"/>
  <SimpleField name="rate_mbps" type="double"/>
  <SimpleField name="load_mbps" type="double"/>
  <SimpleField name="airtime" type="double"/>
  <SimpleField name="price" type="double"/>
</Schema>
