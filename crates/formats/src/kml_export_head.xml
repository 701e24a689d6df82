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
<Style id="wire"><LineStyle><color>ffffffff</color><width>3</width></LineStyle></Style>
<Style id="bottleneck-wire"><LineStyle><color>ff009fe6</color><width>6</width></LineStyle></Style>
<Style id="sector"><LineStyle><color>ff739e00</color></LineStyle><PolyStyle><color>59739e00</color></PolyStyle></Style>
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
  <SimpleField name="utilisation" type="double"/>
  <SimpleField name="wired" type="bool"/>
  <SimpleField name="from_radio" type="string"/>
  <SimpleField name="to_radio" type="string"/>
  <SimpleField name="channel" type="int"/>
</Schema>
<Schema name="radio" id="radio">
  <SimpleField name="node" type="string"/>
  <SimpleField name="name" type="string"/>
  <SimpleField name="radio" type="string"/>
  <SimpleField name="channel" type="int"/>
  <SimpleField name="frequency_mhz" type="double"/>
  <SimpleField name="width_mhz" type="double"/>
  <SimpleField name="azimuth_deg" type="double"/>
  <SimpleField name="beamwidth_deg" type="double"/>
  <SimpleField name="gain_dbi" type="double"/>
  <SimpleField name="aim" type="string"/>
</Schema>
