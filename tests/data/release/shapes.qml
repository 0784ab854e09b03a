<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.16-Białowieża" simplifyDrawingTol="1" hasScaleBasedVisibilityFlag="0" maxScale="0" styleCategories="AllStyleCategories" simplifyAlgorithm="0" simplifyMaxScale="1" symbologyReferenceScale="-1" labelsEnabled="1" simplifyDrawingHints="1" minScale="100000000" readOnly="0" simplifyLocal="1">
  <flags>
    <Identifiable>1</Identifiable>
    <Removable>1</Removable>
    <Searchable>1</Searchable>
    <Private>0</Private>
  </flags>
  <temporal limitMode="0" durationField="" mode="0" fixedDuration="0" endField="" endExpression="" accumulate="0" enabled="0" startField="" durationUnit="min" startExpression="">
    <fixedRange>
      <start></start>
      <end></end>
    </fixedRange>
  </temporal>
  <renderer-v2 symbollevels="0" type="RuleRenderer" referencescale="-1" enableorderby="0" forceraster="0">
    <rules key="{530c3683-72a2-4e54-97da-5b25b31790f8}">
      <rule label="The worst 10" symbol="0" filter="&quot;rank&quot; > 0 AND &quot;rank&quot; &lt;= 10" key="{ad82fc65-dc2d-452e-97bb-6ca485ac9969}"/>
      <rule label="Rank 11 to 20" symbol="1" filter="&quot;rank&quot; > 10 AND &quot;rank&quot; &lt;= 20" key="{b8637b6b-3c69-44f7-bf74-dd1af35dab9a}"/>
      <rule label="Others with more crashes than predicted" symbol="2" filter="&quot;rank&quot; > 20 AND &quot;rank&quot; &lt;= 35" key="{18c457c1-4011-4fe6-9cdf-bc0592e571da}"/>
      <rule label="No more crashes than predicted" symbol="3" filter="&quot;rank&quot; > 35 AND &quot;rank&quot; &lt;= 102" key="{c1d2420b-0047-46c6-b94e-76f397d9b7e9}"/>
      <rule label="Not ranked" symbol="4" filter="ELSE" key="{9003e4db-7a06-49a5-a89d-ef42839de9cf}"/>
    </rules>
    <symbols>
      <symbol name="0" force_rhr="0" type="line" alpha="1" clip_to_extent="1">
        <data_defined_properties>
          <Option type="Map">
            <Option name="name" type="QString" value=""/>
            <Option name="properties"/>
            <Option name="type" type="QString" value="collection"/>
          </Option>
        </data_defined_properties>
        <layer pass="4" enabled="1" class="SimpleLine" locked="0">
          <Option type="Map">
            <Option name="align_dash_pattern" type="QString" value="0"/>
            <Option name="capstyle" type="QString" value="round"/>
            <Option name="customdash" type="QString" value="5;2"/>
            <Option name="customdash_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="customdash_unit" type="QString" value="MM"/>
            <Option name="dash_pattern_offset" type="QString" value="0"/>
            <Option name="dash_pattern_offset_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="dash_pattern_offset_unit" type="QString" value="MM"/>
            <Option name="draw_inside_polygon" type="QString" value="0"/>
            <Option name="joinstyle" type="QString" value="round"/>
            <Option name="line_color" type="QString" value="106,0,34,255"/>
            <Option name="line_style" type="QString" value="solid"/>
            <Option name="line_width" type="QString" value="2"/>
            <Option name="line_width_unit" type="QString" value="MM"/>
            <Option name="offset" type="QString" value="0"/>
            <Option name="offset_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="offset_unit" type="QString" value="MM"/>
            <Option name="ring_filter" type="QString" value="0"/>
            <Option name="trim_distance_end" type="QString" value="0"/>
            <Option name="trim_distance_end_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="trim_distance_end_unit" type="QString" value="MM"/>
            <Option name="trim_distance_start" type="QString" value="0"/>
            <Option name="trim_distance_start_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="trim_distance_start_unit" type="QString" value="MM"/>
            <Option name="tweak_dash_pattern_on_corners" type="QString" value="0"/>
            <Option name="use_custom_dash" type="QString" value="0"/>
            <Option name="width_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
          </Option>
          <prop k="align_dash_pattern" v="0"/>
          <prop k="capstyle" v="round"/>
          <prop k="customdash" v="5;2"/>
          <prop k="customdash_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="customdash_unit" v="MM"/>
          <prop k="dash_pattern_offset" v="0"/>
          <prop k="dash_pattern_offset_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="dash_pattern_offset_unit" v="MM"/>
          <prop k="draw_inside_polygon" v="0"/>
          <prop k="joinstyle" v="round"/>
          <prop k="line_color" v="106,0,34,255"/>
          <prop k="line_style" v="solid"/>
          <prop k="line_width" v="2"/>
          <prop k="line_width_unit" v="MM"/>
          <prop k="offset" v="0"/>
          <prop k="offset_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="offset_unit" v="MM"/>
          <prop k="ring_filter" v="0"/>
          <prop k="trim_distance_end" v="0"/>
          <prop k="trim_distance_end_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="trim_distance_end_unit" v="MM"/>
          <prop k="trim_distance_start" v="0"/>
          <prop k="trim_distance_start_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="trim_distance_start_unit" v="MM"/>
          <prop k="tweak_dash_pattern_on_corners" v="0"/>
          <prop k="use_custom_dash" v="0"/>
          <prop k="width_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <data_defined_properties>
            <Option type="Map">
              <Option name="name" type="QString" value=""/>
              <Option name="properties"/>
              <Option name="type" type="QString" value="collection"/>
            </Option>
          </data_defined_properties>
        </layer>
        <layer pass="5" enabled="1" class="MarkerLine" locked="0">
          <Option type="Map">
            <Option name="average_angle_length" type="QString" value="4"/>
            <Option name="average_angle_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="average_angle_unit" type="QString" value="MM"/>
            <Option name="interval" type="QString" value="3"/>
            <Option name="interval_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="interval_unit" type="QString" value="MM"/>
            <Option name="offset" type="QString" value="0"/>
            <Option name="offset_along_line" type="QString" value="0"/>
            <Option name="offset_along_line_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="offset_along_line_unit" type="QString" value="MM"/>
            <Option name="offset_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="offset_unit" type="QString" value="MM"/>
            <Option name="placement" type="QString" value="centralpoint"/>
            <Option name="ring_filter" type="QString" value="0"/>
            <Option name="rotate" type="QString" value="1"/>
          </Option>
          <prop k="average_angle_length" v="4"/>
          <prop k="average_angle_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="average_angle_unit" v="MM"/>
          <prop k="interval" v="3"/>
          <prop k="interval_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="interval_unit" v="MM"/>
          <prop k="offset" v="0"/>
          <prop k="offset_along_line" v="0"/>
          <prop k="offset_along_line_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="offset_along_line_unit" v="MM"/>
          <prop k="offset_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="offset_unit" v="MM"/>
          <prop k="placement" v="centralpoint"/>
          <prop k="ring_filter" v="0"/>
          <prop k="rotate" v="1"/>
          <data_defined_properties>
            <Option type="Map">
              <Option name="name" type="QString" value=""/>
              <Option name="properties"/>
              <Option name="type" type="QString" value="collection"/>
            </Option>
          </data_defined_properties>
          <symbol name="@0@1" force_rhr="0" type="marker" alpha="1" clip_to_extent="1">
            <data_defined_properties>
              <Option type="Map">
                <Option name="name" type="QString" value=""/>
                <Option name="properties"/>
                <Option name="type" type="QString" value="collection"/>
              </Option>
            </data_defined_properties>
            <layer pass="0" enabled="1" class="SimpleMarker" locked="0">
              <Option type="Map">
                <Option name="angle" type="QString" value="0"/>
                <Option name="cap_style" type="QString" value="square"/>
                <Option name="color" type="QString" value="106,0,34,255"/>
                <Option name="horizontal_anchor_point" type="QString" value="1"/>
                <Option name="joinstyle" type="QString" value="bevel"/>
                <Option name="name" type="QString" value="circle"/>
                <Option name="offset" type="QString" value="0,0"/>
                <Option name="offset_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
                <Option name="offset_unit" type="QString" value="MM"/>
                <Option name="outline_color" type="QString" value="255,255,255,255"/>
                <Option name="outline_style" type="QString" value="solid"/>
                <Option name="outline_width" type="QString" value="0.36"/>
                <Option name="outline_width_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
                <Option name="outline_width_unit" type="QString" value="MM"/>
                <Option name="scale_method" type="QString" value="diameter"/>
                <Option name="size" type="QString" value="3.6"/>
                <Option name="size_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
                <Option name="size_unit" type="QString" value="MM"/>
                <Option name="vertical_anchor_point" type="QString" value="1"/>
              </Option>
              <prop k="angle" v="0"/>
              <prop k="cap_style" v="square"/>
              <prop k="color" v="106,0,34,255"/>
              <prop k="horizontal_anchor_point" v="1"/>
              <prop k="joinstyle" v="bevel"/>
              <prop k="name" v="circle"/>
              <prop k="offset" v="0,0"/>
              <prop k="offset_map_unit_scale" v="3x:0,0,0,0,0,0"/>
              <prop k="offset_unit" v="MM"/>
              <prop k="outline_color" v="255,255,255,255"/>
              <prop k="outline_style" v="solid"/>
              <prop k="outline_width" v="0.36"/>
              <prop k="outline_width_map_unit_scale" v="3x:0,0,0,0,0,0"/>
              <prop k="outline_width_unit" v="MM"/>
              <prop k="scale_method" v="diameter"/>
              <prop k="size" v="3.6"/>
              <prop k="size_map_unit_scale" v="3x:0,0,0,0,0,0"/>
              <prop k="size_unit" v="MM"/>
              <prop k="vertical_anchor_point" v="1"/>
              <data_defined_properties>
                <Option type="Map">
                  <Option name="name" type="QString" value=""/>
                  <Option name="properties"/>
                  <Option name="type" type="QString" value="collection"/>
                </Option>
              </data_defined_properties>
            </layer>
          </symbol>
        </layer>
      </symbol>
      <symbol name="1" force_rhr="0" type="line" alpha="1" clip_to_extent="1">
        <data_defined_properties>
          <Option type="Map">
            <Option name="name" type="QString" value=""/>
            <Option name="properties"/>
            <Option name="type" type="QString" value="collection"/>
          </Option>
        </data_defined_properties>
        <layer pass="3" enabled="1" class="SimpleLine" locked="0">
          <Option type="Map">
            <Option name="align_dash_pattern" type="QString" value="0"/>
            <Option name="capstyle" type="QString" value="round"/>
            <Option name="customdash" type="QString" value="5;2"/>
            <Option name="customdash_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="customdash_unit" type="QString" value="MM"/>
            <Option name="dash_pattern_offset" type="QString" value="0"/>
            <Option name="dash_pattern_offset_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="dash_pattern_offset_unit" type="QString" value="MM"/>
            <Option name="draw_inside_polygon" type="QString" value="0"/>
            <Option name="joinstyle" type="QString" value="round"/>
            <Option name="line_color" type="QString" value="224,64,31,255"/>
            <Option name="line_style" type="QString" value="solid"/>
            <Option name="line_width" type="QString" value="1.3"/>
            <Option name="line_width_unit" type="QString" value="MM"/>
            <Option name="offset" type="QString" value="0"/>
            <Option name="offset_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="offset_unit" type="QString" value="MM"/>
            <Option name="ring_filter" type="QString" value="0"/>
            <Option name="trim_distance_end" type="QString" value="0"/>
            <Option name="trim_distance_end_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="trim_distance_end_unit" type="QString" value="MM"/>
            <Option name="trim_distance_start" type="QString" value="0"/>
            <Option name="trim_distance_start_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="trim_distance_start_unit" type="QString" value="MM"/>
            <Option name="tweak_dash_pattern_on_corners" type="QString" value="0"/>
            <Option name="use_custom_dash" type="QString" value="0"/>
            <Option name="width_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
          </Option>
          <prop k="align_dash_pattern" v="0"/>
          <prop k="capstyle" v="round"/>
          <prop k="customdash" v="5;2"/>
          <prop k="customdash_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="customdash_unit" v="MM"/>
          <prop k="dash_pattern_offset" v="0"/>
          <prop k="dash_pattern_offset_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="dash_pattern_offset_unit" v="MM"/>
          <prop k="draw_inside_polygon" v="0"/>
          <prop k="joinstyle" v="round"/>
          <prop k="line_color" v="224,64,31,255"/>
          <prop k="line_style" v="solid"/>
          <prop k="line_width" v="1.3"/>
          <prop k="line_width_unit" v="MM"/>
          <prop k="offset" v="0"/>
          <prop k="offset_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="offset_unit" v="MM"/>
          <prop k="ring_filter" v="0"/>
          <prop k="trim_distance_end" v="0"/>
          <prop k="trim_distance_end_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="trim_distance_end_unit" v="MM"/>
          <prop k="trim_distance_start" v="0"/>
          <prop k="trim_distance_start_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="trim_distance_start_unit" v="MM"/>
          <prop k="tweak_dash_pattern_on_corners" v="0"/>
          <prop k="use_custom_dash" v="0"/>
          <prop k="width_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <data_defined_properties>
            <Option type="Map">
              <Option name="name" type="QString" value=""/>
              <Option name="properties"/>
              <Option name="type" type="QString" value="collection"/>
            </Option>
          </data_defined_properties>
        </layer>
      </symbol>
      <symbol name="2" force_rhr="0" type="line" alpha="1" clip_to_extent="1">
        <data_defined_properties>
          <Option type="Map">
            <Option name="name" type="QString" value=""/>
            <Option name="properties"/>
            <Option name="type" type="QString" value="collection"/>
          </Option>
        </data_defined_properties>
        <layer pass="2" enabled="1" class="SimpleLine" locked="0">
          <Option type="Map">
            <Option name="align_dash_pattern" type="QString" value="0"/>
            <Option name="capstyle" type="QString" value="round"/>
            <Option name="customdash" type="QString" value="5;2"/>
            <Option name="customdash_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="customdash_unit" type="QString" value="MM"/>
            <Option name="dash_pattern_offset" type="QString" value="0"/>
            <Option name="dash_pattern_offset_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="dash_pattern_offset_unit" type="QString" value="MM"/>
            <Option name="draw_inside_polygon" type="QString" value="0"/>
            <Option name="joinstyle" type="QString" value="round"/>
            <Option name="line_color" type="QString" value="246,174,60,255"/>
            <Option name="line_style" type="QString" value="solid"/>
            <Option name="line_width" type="QString" value="0.8"/>
            <Option name="line_width_unit" type="QString" value="MM"/>
            <Option name="offset" type="QString" value="0"/>
            <Option name="offset_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="offset_unit" type="QString" value="MM"/>
            <Option name="ring_filter" type="QString" value="0"/>
            <Option name="trim_distance_end" type="QString" value="0"/>
            <Option name="trim_distance_end_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="trim_distance_end_unit" type="QString" value="MM"/>
            <Option name="trim_distance_start" type="QString" value="0"/>
            <Option name="trim_distance_start_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="trim_distance_start_unit" type="QString" value="MM"/>
            <Option name="tweak_dash_pattern_on_corners" type="QString" value="0"/>
            <Option name="use_custom_dash" type="QString" value="0"/>
            <Option name="width_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
          </Option>
          <prop k="align_dash_pattern" v="0"/>
          <prop k="capstyle" v="round"/>
          <prop k="customdash" v="5;2"/>
          <prop k="customdash_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="customdash_unit" v="MM"/>
          <prop k="dash_pattern_offset" v="0"/>
          <prop k="dash_pattern_offset_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="dash_pattern_offset_unit" v="MM"/>
          <prop k="draw_inside_polygon" v="0"/>
          <prop k="joinstyle" v="round"/>
          <prop k="line_color" v="246,174,60,255"/>
          <prop k="line_style" v="solid"/>
          <prop k="line_width" v="0.8"/>
          <prop k="line_width_unit" v="MM"/>
          <prop k="offset" v="0"/>
          <prop k="offset_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="offset_unit" v="MM"/>
          <prop k="ring_filter" v="0"/>
          <prop k="trim_distance_end" v="0"/>
          <prop k="trim_distance_end_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="trim_distance_end_unit" v="MM"/>
          <prop k="trim_distance_start" v="0"/>
          <prop k="trim_distance_start_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="trim_distance_start_unit" v="MM"/>
          <prop k="tweak_dash_pattern_on_corners" v="0"/>
          <prop k="use_custom_dash" v="0"/>
          <prop k="width_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <data_defined_properties>
            <Option type="Map">
              <Option name="name" type="QString" value=""/>
              <Option name="properties"/>
              <Option name="type" type="QString" value="collection"/>
            </Option>
          </data_defined_properties>
        </layer>
      </symbol>
      <symbol name="3" force_rhr="0" type="line" alpha="1" clip_to_extent="1">
        <data_defined_properties>
          <Option type="Map">
            <Option name="name" type="QString" value=""/>
            <Option name="properties"/>
            <Option name="type" type="QString" value="collection"/>
          </Option>
        </data_defined_properties>
        <layer pass="1" enabled="1" class="SimpleLine" locked="0">
          <Option type="Map">
            <Option name="align_dash_pattern" type="QString" value="0"/>
            <Option name="capstyle" type="QString" value="round"/>
            <Option name="customdash" type="QString" value="5;2"/>
            <Option name="customdash_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="customdash_unit" type="QString" value="MM"/>
            <Option name="dash_pattern_offset" type="QString" value="0"/>
            <Option name="dash_pattern_offset_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="dash_pattern_offset_unit" type="QString" value="MM"/>
            <Option name="draw_inside_polygon" type="QString" value="0"/>
            <Option name="joinstyle" type="QString" value="round"/>
            <Option name="line_color" type="QString" value="143,176,201,255"/>
            <Option name="line_style" type="QString" value="solid"/>
            <Option name="line_width" type="QString" value="0.5"/>
            <Option name="line_width_unit" type="QString" value="MM"/>
            <Option name="offset" type="QString" value="0"/>
            <Option name="offset_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="offset_unit" type="QString" value="MM"/>
            <Option name="ring_filter" type="QString" value="0"/>
            <Option name="trim_distance_end" type="QString" value="0"/>
            <Option name="trim_distance_end_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="trim_distance_end_unit" type="QString" value="MM"/>
            <Option name="trim_distance_start" type="QString" value="0"/>
            <Option name="trim_distance_start_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="trim_distance_start_unit" type="QString" value="MM"/>
            <Option name="tweak_dash_pattern_on_corners" type="QString" value="0"/>
            <Option name="use_custom_dash" type="QString" value="0"/>
            <Option name="width_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
          </Option>
          <prop k="align_dash_pattern" v="0"/>
          <prop k="capstyle" v="round"/>
          <prop k="customdash" v="5;2"/>
          <prop k="customdash_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="customdash_unit" v="MM"/>
          <prop k="dash_pattern_offset" v="0"/>
          <prop k="dash_pattern_offset_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="dash_pattern_offset_unit" v="MM"/>
          <prop k="draw_inside_polygon" v="0"/>
          <prop k="joinstyle" v="round"/>
          <prop k="line_color" v="143,176,201,255"/>
          <prop k="line_style" v="solid"/>
          <prop k="line_width" v="0.5"/>
          <prop k="line_width_unit" v="MM"/>
          <prop k="offset" v="0"/>
          <prop k="offset_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="offset_unit" v="MM"/>
          <prop k="ring_filter" v="0"/>
          <prop k="trim_distance_end" v="0"/>
          <prop k="trim_distance_end_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="trim_distance_end_unit" v="MM"/>
          <prop k="trim_distance_start" v="0"/>
          <prop k="trim_distance_start_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="trim_distance_start_unit" v="MM"/>
          <prop k="tweak_dash_pattern_on_corners" v="0"/>
          <prop k="use_custom_dash" v="0"/>
          <prop k="width_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <data_defined_properties>
            <Option type="Map">
              <Option name="name" type="QString" value=""/>
              <Option name="properties"/>
              <Option name="type" type="QString" value="collection"/>
            </Option>
          </data_defined_properties>
        </layer>
      </symbol>
      <symbol name="4" force_rhr="0" type="line" alpha="1" clip_to_extent="1">
        <data_defined_properties>
          <Option type="Map">
            <Option name="name" type="QString" value=""/>
            <Option name="properties"/>
            <Option name="type" type="QString" value="collection"/>
          </Option>
        </data_defined_properties>
        <layer pass="0" enabled="1" class="SimpleLine" locked="0">
          <Option type="Map">
            <Option name="align_dash_pattern" type="QString" value="0"/>
            <Option name="capstyle" type="QString" value="flat"/>
            <Option name="customdash" type="QString" value="5;2"/>
            <Option name="customdash_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="customdash_unit" type="QString" value="MM"/>
            <Option name="dash_pattern_offset" type="QString" value="0"/>
            <Option name="dash_pattern_offset_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="dash_pattern_offset_unit" type="QString" value="MM"/>
            <Option name="draw_inside_polygon" type="QString" value="0"/>
            <Option name="joinstyle" type="QString" value="round"/>
            <Option name="line_color" type="QString" value="125,130,138,255"/>
            <Option name="line_style" type="QString" value="dash"/>
            <Option name="line_width" type="QString" value="0.35"/>
            <Option name="line_width_unit" type="QString" value="MM"/>
            <Option name="offset" type="QString" value="0"/>
            <Option name="offset_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="offset_unit" type="QString" value="MM"/>
            <Option name="ring_filter" type="QString" value="0"/>
            <Option name="trim_distance_end" type="QString" value="0"/>
            <Option name="trim_distance_end_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="trim_distance_end_unit" type="QString" value="MM"/>
            <Option name="trim_distance_start" type="QString" value="0"/>
            <Option name="trim_distance_start_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
            <Option name="trim_distance_start_unit" type="QString" value="MM"/>
            <Option name="tweak_dash_pattern_on_corners" type="QString" value="0"/>
            <Option name="use_custom_dash" type="QString" value="0"/>
            <Option name="width_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
          </Option>
          <prop k="align_dash_pattern" v="0"/>
          <prop k="capstyle" v="flat"/>
          <prop k="customdash" v="5;2"/>
          <prop k="customdash_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="customdash_unit" v="MM"/>
          <prop k="dash_pattern_offset" v="0"/>
          <prop k="dash_pattern_offset_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="dash_pattern_offset_unit" v="MM"/>
          <prop k="draw_inside_polygon" v="0"/>
          <prop k="joinstyle" v="round"/>
          <prop k="line_color" v="125,130,138,255"/>
          <prop k="line_style" v="dash"/>
          <prop k="line_width" v="0.35"/>
          <prop k="line_width_unit" v="MM"/>
          <prop k="offset" v="0"/>
          <prop k="offset_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="offset_unit" v="MM"/>
          <prop k="ring_filter" v="0"/>
          <prop k="trim_distance_end" v="0"/>
          <prop k="trim_distance_end_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="trim_distance_end_unit" v="MM"/>
          <prop k="trim_distance_start" v="0"/>
          <prop k="trim_distance_start_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <prop k="trim_distance_start_unit" v="MM"/>
          <prop k="tweak_dash_pattern_on_corners" v="0"/>
          <prop k="use_custom_dash" v="0"/>
          <prop k="width_map_unit_scale" v="3x:0,0,0,0,0,0"/>
          <data_defined_properties>
            <Option type="Map">
              <Option name="name" type="QString" value=""/>
              <Option name="properties"/>
              <Option name="type" type="QString" value="collection"/>
            </Option>
          </data_defined_properties>
        </layer>
      </symbol>
    </symbols>
  </renderer-v2>
  <labeling type="rule-based">
    <rules key="{0f10dff5-a34b-4987-912a-3d0c218cbd32}">
      <rule filter="&quot;rank&quot; IS NOT NULL AND &quot;rank&quot; &lt; 10.5" key="{69b17e62-9233-4f39-974c-af0e1af6caba}">
        <settings calloutType="simple">
          <text-style fontItalic="0" fontSize="9" fontSizeMapUnitScale="3x:0,0,0,0,0,0" capitalization="0" textOrientation="horizontal" useSubstitutions="0" legendString="Aa" namedStyle="" multilineHeight="1" fontWeight="75" allowHtml="0" textColor="31,41,51,255" isExpression="1" fontKerning="1" fontSizeUnit="Point" fontWordSpacing="0" fontStrikeout="0" fontLetterSpacing="0" fontUnderline="0" fieldName="coalesce(if(@map_scale > 400000, NULL, format_number(&quot;rank&quot;, 0) || '. ' || &quot;label&quot;), format_number(&quot;rank&quot;, 0))" textOpacity="1" blendMode="0" previewBkgrdColor="255,255,255,255" fontFamily="DejaVu LGC Sans">
            <families/>
            <text-buffer bufferSizeUnits="MM" bufferDraw="1" bufferSize="0.90000000000000002" bufferSizeMapUnitScale="3x:0,0,0,0,0,0" bufferJoinStyle="128" bufferColor="255,255,255,255" bufferNoFill="1" bufferOpacity="1" bufferBlendMode="0"/>
            <text-mask maskJoinStyle="128" maskSizeMapUnitScale="3x:0,0,0,0,0,0" maskOpacity="1" maskSize="1.5" maskedSymbolLayers="" maskEnabled="0" maskSizeUnits="MM" maskType="0"/>
            <background shapeSizeX="0" shapeRadiiMapUnitScale="3x:0,0,0,0,0,0" shapeFillColor="255,255,255,255" shapeJoinStyle="64" shapeRadiiY="0" shapeSizeMapUnitScale="3x:0,0,0,0,0,0" shapeBorderWidthUnit="MM" shapeSVGFile="" shapeRadiiUnit="MM" shapeBorderWidth="0" shapeSizeY="0" shapeOpacity="1" shapeType="0" shapeOffsetMapUnitScale="3x:0,0,0,0,0,0" shapeSizeUnit="MM" shapeBlendMode="0" shapeSizeType="0" shapeBorderWidthMapUnitScale="3x:0,0,0,0,0,0" shapeOffsetX="0" shapeDraw="0" shapeRadiiX="0" shapeOffsetY="0" shapeRotationType="0" shapeOffsetUnit="MM" shapeBorderColor="128,128,128,255" shapeRotation="0">
              <symbol name="fillSymbol" force_rhr="0" type="fill" alpha="1" clip_to_extent="1">
                <data_defined_properties>
                  <Option type="Map">
                    <Option name="name" type="QString" value=""/>
                    <Option name="properties"/>
                    <Option name="type" type="QString" value="collection"/>
                  </Option>
                </data_defined_properties>
                <layer pass="0" enabled="1" class="SimpleFill" locked="0">
                  <Option type="Map">
                    <Option name="border_width_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
                    <Option name="color" type="QString" value="255,255,255,255"/>
                    <Option name="joinstyle" type="QString" value="bevel"/>
                    <Option name="offset" type="QString" value="0,0"/>
                    <Option name="offset_map_unit_scale" type="QString" value="3x:0,0,0,0,0,0"/>
                    <Option name="offset_unit" type="QString" value="MM"/>
                    <Option name="outline_color" type="QString" value="128,128,128,255"/>
                    <Option name="outline_style" type="QString" value="no"/>
                    <Option name="outline_width" type="QString" value="0"/>
                    <Option name="outline_width_unit" type="QString" value="MM"/>
                    <Option name="style" type="QString" value="solid"/>
                  </Option>
                  <prop k="border_width_map_unit_scale" v="3x:0,0,0,0,0,0"/>
                  <prop k="color" v="255,255,255,255"/>
                  <prop k="joinstyle" v="bevel"/>
                  <prop k="offset" v="0,0"/>
                  <prop k="offset_map_unit_scale" v="3x:0,0,0,0,0,0"/>
                  <prop k="offset_unit" v="MM"/>
                  <prop k="outline_color" v="128,128,128,255"/>
                  <prop k="outline_style" v="no"/>
                  <prop k="outline_width" v="0"/>
                  <prop k="outline_width_unit" v="MM"/>
                  <prop k="style" v="solid"/>
                  <data_defined_properties>
                    <Option type="Map">
                      <Option name="name" type="QString" value=""/>
                      <Option name="properties"/>
                      <Option name="type" type="QString" value="collection"/>
                    </Option>
                  </data_defined_properties>
                </layer>
              </symbol>
            </background>
            <shadow shadowRadiusAlphaOnly="0" shadowColor="0,0,0,255" shadowOffsetMapUnitScale="3x:0,0,0,0,0,0" shadowOffsetUnit="MM" shadowOpacity="0.69999999999999996" shadowOffsetDist="1" shadowOffsetAngle="135" shadowRadiusMapUnitScale="3x:0,0,0,0,0,0" shadowRadius="1.5" shadowDraw="0" shadowUnder="0" shadowOffsetGlobal="1" shadowRadiusUnit="MM" shadowScale="100" shadowBlendMode="6"/>
            <dd_properties>
              <Option type="Map">
                <Option name="name" type="QString" value=""/>
                <Option name="properties"/>
                <Option name="type" type="QString" value="collection"/>
              </Option>
            </dd_properties>
            <substitutions/>
          </text-style>
          <text-format rightDirectionSymbol=">" leftDirectionSymbol="&lt;" autoWrapLength="0" wrapChar="" plussign="0" useMaxLineLengthForAutoWrap="1" multilineAlign="3" addDirectionSymbol="0" decimals="3" placeDirectionSymbol="0" formatNumbers="0" reverseDirectionSymbol="0"/>
          <placement xOffset="0" lineAnchorType="0" centroidWhole="0" maxCurvedCharAngleOut="-25" maxCurvedCharAngleIn="25" placementFlags="10" overrunDistance="0" offsetUnits="MM" fitInPolygonOnly="0" placement="6" distMapUnitScale="3x:0,0,0,0,0,0" quadOffset="4" overrunDistanceMapUnitScale="3x:0,0,0,0,0,0" predefinedPositionOrder="TR,TL,BR,BL,R,L,TSR,BSR" distUnits="MM" yOffset="0" preserveRotation="1" rotationUnit="AngleDegrees" repeatDistanceUnits="MM" labelOffsetMapUnitScale="3x:0,0,0,0,0,0" rotationAngle="0" lineAnchorPercent="0.5" overrunDistanceUnit="MM" layerType="UnknownGeometry" geometryGeneratorEnabled="1" repeatDistanceMapUnitScale="3x:0,0,0,0,0,0" geometryGeneratorType="PointGeometry" centroidInside="0" offsetType="0" dist="2.2000000000000002" priority="5" geometryGenerator="coalesce(line_interpolate_point($geometry, length($geometry) / 2), centroid($geometry))" repeatDistance="0" polygonPlacementFlags="2" lineAnchorClipping="0"/>
          <rendering maxNumLabels="2000" drawLabels="1" obstacleFactor="1" fontMinPixelSize="0" zIndex="0" unplacedVisibility="0" scaleVisibility="0" mergeLines="0" displayAll="0" obstacleType="1" scaleMax="0" upsidedownLabels="0" obstacle="1" fontLimitPixelSize="0" scaleMin="0" labelPerPart="0" limitNumLabels="0" fontMaxPixelSize="10000" minFeatureSize="0"/>
          <dd_properties>
            <Option type="Map">
              <Option name="name" type="QString" value=""/>
              <Option name="properties" type="Map">
                <Option name="Priority" type="Map">
                  <Option name="active" type="bool" value="true"/>
                  <Option name="expression" type="QString" value="10 - 5 * (1 * &quot;rank&quot; - (1.0)) / 9.0"/>
                  <Option name="type" type="int" value="3"/>
                </Option>
              </Option>
              <Option name="type" type="QString" value="collection"/>
            </Option>
          </dd_properties>
          <callout type="simple">
            <Option type="Map">
              <Option name="anchorPoint" type="QString" value="pole_of_inaccessibility"/>
              <Option name="blendMode" type="int" value="0"/>
              <Option name="ddProperties" type="Map">
                <Option name="name" type="QString" value=""/>
                <Option name="properties"/>
                <Option name="type" type="QString" value="collection"/>
              </Option>
              <Option name="drawToAllParts" type="bool" value="false"/>
              <Option name="enabled" type="QString" value="0"/>
              <Option name="labelAnchorPoint" type="QString" value="point_on_exterior"/>
              <Option name="lineSymbol" type="QString" value="&lt;symbol name=&quot;symbol&quot; force_rhr=&quot;0&quot; type=&quot;line&quot; alpha=&quot;1&quot; clip_to_extent=&quot;1&quot;>&lt;data_defined_properties>&lt;Option type=&quot;Map&quot;>&lt;Option name=&quot;name&quot; type=&quot;QString&quot; value=&quot;&quot;/>&lt;Option name=&quot;properties&quot;/>&lt;Option name=&quot;type&quot; type=&quot;QString&quot; value=&quot;collection&quot;/>&lt;/Option>&lt;/data_defined_properties>&lt;layer pass=&quot;0&quot; enabled=&quot;1&quot; class=&quot;SimpleLine&quot; locked=&quot;0&quot;>&lt;Option type=&quot;Map&quot;>&lt;Option name=&quot;align_dash_pattern&quot; type=&quot;QString&quot; value=&quot;0&quot;/>&lt;Option name=&quot;capstyle&quot; type=&quot;QString&quot; value=&quot;square&quot;/>&lt;Option name=&quot;customdash&quot; type=&quot;QString&quot; value=&quot;5;2&quot;/>&lt;Option name=&quot;customdash_map_unit_scale&quot; type=&quot;QString&quot; value=&quot;3x:0,0,0,0,0,0&quot;/>&lt;Option name=&quot;customdash_unit&quot; type=&quot;QString&quot; value=&quot;MM&quot;/>&lt;Option name=&quot;dash_pattern_offset&quot; type=&quot;QString&quot; value=&quot;0&quot;/>&lt;Option name=&quot;dash_pattern_offset_map_unit_scale&quot; type=&quot;QString&quot; value=&quot;3x:0,0,0,0,0,0&quot;/>&lt;Option name=&quot;dash_pattern_offset_unit&quot; type=&quot;QString&quot; value=&quot;MM&quot;/>&lt;Option name=&quot;draw_inside_polygon&quot; type=&quot;QString&quot; value=&quot;0&quot;/>&lt;Option name=&quot;joinstyle&quot; type=&quot;QString&quot; value=&quot;bevel&quot;/>&lt;Option name=&quot;line_color&quot; type=&quot;QString&quot; value=&quot;60,60,60,255&quot;/>&lt;Option name=&quot;line_style&quot; type=&quot;QString&quot; value=&quot;solid&quot;/>&lt;Option name=&quot;line_width&quot; type=&quot;QString&quot; value=&quot;0.3&quot;/>&lt;Option name=&quot;line_width_unit&quot; type=&quot;QString&quot; value=&quot;MM&quot;/>&lt;Option name=&quot;offset&quot; type=&quot;QString&quot; value=&quot;0&quot;/>&lt;Option name=&quot;offset_map_unit_scale&quot; type=&quot;QString&quot; value=&quot;3x:0,0,0,0,0,0&quot;/>&lt;Option name=&quot;offset_unit&quot; type=&quot;QString&quot; value=&quot;MM&quot;/>&lt;Option name=&quot;ring_filter&quot; type=&quot;QString&quot; value=&quot;0&quot;/>&lt;Option name=&quot;trim_distance_end&quot; type=&quot;QString&quot; value=&quot;0&quot;/>&lt;Option name=&quot;trim_distance_end_map_unit_scale&quot; type=&quot;QString&quot; value=&quot;3x:0,0,0,0,0,0&quot;/>&lt;Option name=&quot;trim_distance_end_unit&quot; type=&quot;QString&quot; value=&quot;MM&quot;/>&lt;Option name=&quot;trim_distance_start&quot; type=&quot;QString&quot; value=&quot;0&quot;/>&lt;Option name=&quot;trim_distance_start_map_unit_scale&quot; type=&quot;QString&quot; value=&quot;3x:0,0,0,0,0,0&quot;/>&lt;Option name=&quot;trim_distance_start_unit&quot; type=&quot;QString&quot; value=&quot;MM&quot;/>&lt;Option name=&quot;tweak_dash_pattern_on_corners&quot; type=&quot;QString&quot; value=&quot;0&quot;/>&lt;Option name=&quot;use_custom_dash&quot; type=&quot;QString&quot; value=&quot;0&quot;/>&lt;Option name=&quot;width_map_unit_scale&quot; type=&quot;QString&quot; value=&quot;3x:0,0,0,0,0,0&quot;/>&lt;/Option>&lt;prop k=&quot;align_dash_pattern&quot; v=&quot;0&quot;/>&lt;prop k=&quot;capstyle&quot; v=&quot;square&quot;/>&lt;prop k=&quot;customdash&quot; v=&quot;5;2&quot;/>&lt;prop k=&quot;customdash_map_unit_scale&quot; v=&quot;3x:0,0,0,0,0,0&quot;/>&lt;prop k=&quot;customdash_unit&quot; v=&quot;MM&quot;/>&lt;prop k=&quot;dash_pattern_offset&quot; v=&quot;0&quot;/>&lt;prop k=&quot;dash_pattern_offset_map_unit_scale&quot; v=&quot;3x:0,0,0,0,0,0&quot;/>&lt;prop k=&quot;dash_pattern_offset_unit&quot; v=&quot;MM&quot;/>&lt;prop k=&quot;draw_inside_polygon&quot; v=&quot;0&quot;/>&lt;prop k=&quot;joinstyle&quot; v=&quot;bevel&quot;/>&lt;prop k=&quot;line_color&quot; v=&quot;60,60,60,255&quot;/>&lt;prop k=&quot;line_style&quot; v=&quot;solid&quot;/>&lt;prop k=&quot;line_width&quot; v=&quot;0.3&quot;/>&lt;prop k=&quot;line_width_unit&quot; v=&quot;MM&quot;/>&lt;prop k=&quot;offset&quot; v=&quot;0&quot;/>&lt;prop k=&quot;offset_map_unit_scale&quot; v=&quot;3x:0,0,0,0,0,0&quot;/>&lt;prop k=&quot;offset_unit&quot; v=&quot;MM&quot;/>&lt;prop k=&quot;ring_filter&quot; v=&quot;0&quot;/>&lt;prop k=&quot;trim_distance_end&quot; v=&quot;0&quot;/>&lt;prop k=&quot;trim_distance_end_map_unit_scale&quot; v=&quot;3x:0,0,0,0,0,0&quot;/>&lt;prop k=&quot;trim_distance_end_unit&quot; v=&quot;MM&quot;/>&lt;prop k=&quot;trim_distance_start&quot; v=&quot;0&quot;/>&lt;prop k=&quot;trim_distance_start_map_unit_scale&quot; v=&quot;3x:0,0,0,0,0,0&quot;/>&lt;prop k=&quot;trim_distance_start_unit&quot; v=&quot;MM&quot;/>&lt;prop k=&quot;tweak_dash_pattern_on_corners&quot; v=&quot;0&quot;/>&lt;prop k=&quot;use_custom_dash&quot; v=&quot;0&quot;/>&lt;prop k=&quot;width_map_unit_scale&quot; v=&quot;3x:0,0,0,0,0,0&quot;/>&lt;data_defined_properties>&lt;Option type=&quot;Map&quot;>&lt;Option name=&quot;name&quot; type=&quot;QString&quot; value=&quot;&quot;/>&lt;Option name=&quot;properties&quot;/>&lt;Option name=&quot;type&quot; type=&quot;QString&quot; value=&quot;collection&quot;/>&lt;/Option>&lt;/data_defined_properties>&lt;/layer>&lt;/symbol>"/>
              <Option name="minLength" type="double" value="0"/>
              <Option name="minLengthMapUnitScale" type="QString" value="3x:0,0,0,0,0,0"/>
              <Option name="minLengthUnit" type="QString" value="MM"/>
              <Option name="offsetFromAnchor" type="double" value="0"/>
              <Option name="offsetFromAnchorMapUnitScale" type="QString" value="3x:0,0,0,0,0,0"/>
              <Option name="offsetFromAnchorUnit" type="QString" value="MM"/>
              <Option name="offsetFromLabel" type="double" value="0"/>
              <Option name="offsetFromLabelMapUnitScale" type="QString" value="3x:0,0,0,0,0,0"/>
              <Option name="offsetFromLabelUnit" type="QString" value="MM"/>
            </Option>
          </callout>
        </settings>
      </rule>
    </rules>
  </labeling>
  <customproperties>
    <Option type="Map">
      <Option name="blackspot/model" type="QString" value="{&#xa; &quot;format&quot;: &quot;blackspot-model&quot;,&#xa; &quot;version&quot;: 1,&#xa; &quot;name&quot;: &quot;Fitted to 'corridor'&quot;,&#xa; &quot;response&quot;: &quot;crashes_per_km_year&quot;,&#xa; &quot;link&quot;: &quot;log&quot;,&#xa; &quot;variables&quot;: [&#xa;  {&#xa;   &quot;name&quot;: &quot;aadt&quot;,&#xa;   &quot;label&quot;: &quot;traffic&quot;,&#xa;   &quot;unit&quot;: &quot;vehicles a day&quot;&#xa;  },&#xa;  {&#xa;   &quot;name&quot;: &quot;curv_degkm&quot;,&#xa;   &quot;label&quot;: &quot;curvature&quot;,&#xa;   &quot;unit&quot;: &quot;degrees per km&quot;&#xa;  },&#xa;  {&#xa;   &quot;name&quot;: &quot;junc_km&quot;,&#xa;   &quot;label&quot;: &quot;junctions&quot;,&#xa;   &quot;unit&quot;: &quot;per km&quot;&#xa;  },&#xa;  {&#xa;   &quot;name&quot;: &quot;length_km&quot;,&#xa;   &quot;label&quot;: &quot;length&quot;,&#xa;   &quot;unit&quot;: &quot;km&quot;&#xa;  }&#xa; ],&#xa; &quot;equations&quot;: [&#xa;  {&#xa;   &quot;terms&quot;: [&#xa;    {&#xa;     &quot;name&quot;: &quot;intercept&quot;,&#xa;     &quot;estimate&quot;: -6.617777199103883,&#xa;     &quot;std_err&quot;: 1.2518273765576766,&#xa;     &quot;p_value&quot;: 1.2468329360248118e-07&#xa;    },&#xa;    {&#xa;     &quot;name&quot;: &quot;ln(aadt)&quot;,&#xa;     &quot;estimate&quot;: 0.8545860961923449,&#xa;     &quot;factors&quot;: [&#xa;      {&#xa;       &quot;variable&quot;: &quot;aadt&quot;,&#xa;       &quot;form&quot;: &quot;log&quot;&#xa;      }&#xa;     ],&#xa;     &quot;std_err&quot;: 0.15014812418387907,&#xa;     &quot;p_value&quot;: 1.2583952267246204e-08,&#xa;     &quot;vif&quot;: 1.0792235781203408&#xa;    },&#xa;    {&#xa;     &quot;name&quot;: &quot;curv_degkm&quot;,&#xa;     &quot;estimate&quot;: 0.0022652376810328874,&#xa;     &quot;factors&quot;: [&#xa;      {&#xa;       &quot;variable&quot;: &quot;curv_degkm&quot;&#xa;      }&#xa;     ],&#xa;     &quot;std_err&quot;: 0.001741109364458967,&#xa;     &quot;p_value&quot;: 0.19324776064619675,&#xa;     &quot;vif&quot;: 1.0945596644461408&#xa;    },&#xa;    {&#xa;     &quot;name&quot;: &quot;junc_km&quot;,&#xa;     &quot;estimate&quot;: 0.2082023196814106,&#xa;     &quot;factors&quot;: [&#xa;      {&#xa;       &quot;variable&quot;: &quot;junc_km&quot;&#xa;      }&#xa;     ],&#xa;     &quot;std_err&quot;: 0.1179118566766661,&#xa;     &quot;p_value&quot;: 0.07743857073284552,&#xa;     &quot;vif&quot;: 1.0165113885243824&#xa;    }&#xa;   ],&#xa;   &quot;family&quot;: &quot;negative_binomial&quot;,&#xa;   &quot;k&quot;: 0.3148460647867038,&#xa;   &quot;ranges&quot;: {&#xa;    &quot;aadt&quot;: [1200.0,7200.0],&#xa;    &quot;curv_degkm&quot;: [0.0,182.54],&#xa;    &quot;junc_km&quot;: [0.0,2.999860467469207]&#xa;   },&#xa;   &quot;statistics&quot;: {&#xa;    &quot;sections&quot;: 102.0,&#xa;    &quot;df&quot;: 98.0,&#xa;    &quot;log_likelihood&quot;: -301.5113896176878,&#xa;    &quot;aic&quot;: 613.0227792353757,&#xa;    &quot;p_null&quot;: 7.341774805999047e-07,&#xa;    &quot;lr_null&quot;: 31.302215942770886,&#xa;    &quot;condition_index&quot;: 41.4905684922288,&#xa;    &quot;variance_to_mean&quot;: 6.218651601095815,&#xa;    &quot;deviance&quot;: 108.26217821793614,&#xa;    &quot;pearson_per_df&quot;: 1.9690123153524812,&#xa;    &quot;lr_poisson&quot;: 152.13504475704644,&#xa;    &quot;p_poisson&quot;: 2.959927022158314e-35,&#xa;    &quot;cv_mad&quot;: 4.280601992647683,&#xa;    &quot;cv_rmse&quot;: 6.782902152718281,&#xa;    &quot;cv_rmse_null&quot;: 7.330916067138532,&#xa;    &quot;crashes&quot;: 871.0&#xa;   }&#xa;  }&#xa; ],&#xa; &quot;period_years&quot;: 5.0,&#xa; &quot;crash_field&quot;: &quot;crashes&quot;,&#xa; &quot;check&quot;: {&#xa;  &quot;table&quot;: &quot;corridor&quot;,&#xa;  &quot;is_transfer&quot;: false,&#xa;  &quot;statistics&quot;: {&#xa;   &quot;sections&quot;: 102.0,&#xa;   &quot;observed&quot;: 871.0,&#xa;   &quot;predicted&quot;: 866.6267180755623,&#xa;   &quot;mad&quot;: 3.9919291176321106,&#xa;   &quot;rmse&quot;: 6.421164981356438,&#xa;   &quot;slope&quot;: 1.0660136907610225,&#xa;   &quot;intercept&quot;: -0.5179994730180617,&#xa;   &quot;r&quot;: 0.46554111654719044,&#xa;   &quot;s&quot;: 6.4814764188551&#xa;  },&#xa;  &quot;observed&quot;: [25.0,1.0,2.0,0.0,1.0,0.0,2.0,2.0,2.0,1.0,3.0,8.0,1.0,1.0,3.0,3.0,7.0,6.0,1.0,11.0,4.0,3.0,8.0,10.0,2.0,2.0,5.0,6.0,3.0,8.0,4.0,4.0,9.0,9.0,6.0,2.0,9.0,6.0,2.0,7.0,6.0,12.0,7.0,8.0,4.0,5.0,8.0,4.0,6.0,5.0,3.0,12.0,8.0,13.0,35.0,7.0,7.0,13.0,4.0,11.0,20.0,32.0,14.0,12.0,6.0,2.0,7.0,4.0,12.0,9.0,7.0,12.0,6.0,4.0,4.0,10.0,11.0,11.0,10.0,8.0,16.0,10.0,7.0,9.0,36.0,14.0,7.0,19.0,5.0,8.0,11.0,16.0,10.0,12.0,14.0,15.0,10.0,40.0,14.0,6.0,8.0,16.0],&#xa;  &quot;predicted&quot;: [2.8028,2.864,2.8923,2.9406,2.9458,3.0257,3.6336,3.6822,3.7158,4.0745,4.2724,4.278,4.3627,4.4031,5.1334,5.1738,5.3798,5.8078,5.8562,5.909,6.1074,6.1269,6.203,6.4089,6.4937,6.6581,6.673,6.7463,6.7842,6.8265,6.8848,7.0208,7.0551,7.1718,7.1724,7.2331,7.2637,7.2978,7.3193,7.3251,7.3945,7.4793,7.4988,7.6321,7.6348,7.636,7.6948,7.7761,7.8289,8.1689,8.2391,8.2718,8.4334,8.5022,8.5403,8.5941,9.0931,9.2218,9.2563,9.2712,9.2933,9.2978,9.3051,9.3153,9.3325,9.3384,9.4907,9.5965,9.6333,9.6434,9.6609,9.694,9.7185,9.7236,9.7263,10.011,10.03,10.214,10.439,10.455,10.508,11.025,11.209,11.446,11.647,12.131,12.151,12.696,12.718,12.826,12.828,13.119,13.41,13.536,13.691,13.781,13.852,14.149,14.241,14.628,15.139,17.883],&#xa;  &quot;cures&quot;: [&#xa;   {&#xa;    &quot;variable&quot;: null,&#xa;    &quot;x&quot;: [2.8028,2.864,2.8923,2.9406,2.9458,3.0257,3.6336,3.6822,3.7158,4.0745,4.2724,4.278,4.3627,4.4031,5.1334,5.1738,5.3798,5.8078,5.8562,5.909,6.1074,6.1269,6.203,6.4089,6.4937,6.6581,6.673,6.7463,6.7842,6.8265,6.8848,7.0208,7.0551,7.1718,7.1724,7.2331,7.2637,7.2978,7.3193,7.3251,7.3945,7.4793,7.4988,7.6321,7.6348,7.636,7.6948,7.7761,7.8289,8.1689,8.2391,8.2718,8.4334,8.5022,8.5403,8.5941,9.0931,9.2218,9.2563,9.2712,9.2933,9.2978,9.3051,9.3153,9.3325,9.3384,9.4907,9.5965,9.6333,9.6434,9.6609,9.694,9.7185,9.7236,9.7263,10.011,10.03,10.214,10.439,10.455,10.508,11.025,11.209,11.446,11.647,12.131,12.151,12.696,12.718,12.826,12.828,13.119,13.41,13.536,13.691,13.781,13.852,14.149,14.241,14.628,15.139,17.883],&#xa;    &quot;total&quot;: [22.197,20.333,19.441,16.5,14.554,11.529,9.8952,8.213,6.4972,3.4227,2.1502,5.8722,2.5096,-0.89355,-3.0269,-5.2007,-3.5805,-3.3884,-8.2446,-3.1536,-5.2609,-8.3878,-6.5908,-2.9998,-7.4935,-12.152,-13.825,-14.571,-18.355,-17.181,-20.066,-23.087,-21.142,-19.314,-20.486,-25.72,-23.983,-25.281,-30.6,-30.925,-32.32,-27.799,-28.298,-27.93,-31.565,-34.201,-33.896,-37.672,-39.501,-42.67,-47.909,-44.18,-44.614,-40.116,-13.656,-15.25,-17.343,-13.565,-18.822,-17.093,-6.3861,16.316,21.011,23.696,20.363,13.025,10.534,4.9376,7.3043,6.6609,4.0,6.3061,2.5875,-3.136,-8.8623,-8.8736,-7.9039,-7.1175,-7.5567,-10.012,-4.5195,-5.5448,-9.7539,-12.2,12.153,14.022,8.8709,15.175,7.457,2.6314,0.80335,3.684,0.27361,-1.2621,-0.9532,0.26571,-3.5867,22.264,22.023,13.395,6.2566,4.3733],&#xa;    &quot;limit&quot;: [40.879,41.003,41.032,41.339,41.472,41.791,41.884,41.981,42.082,42.403,42.458,42.919,43.29,43.663,43.808,43.957,44.04,44.041,44.771,45.547,45.677,45.961,46.054,46.421,46.985,47.574,47.649,47.663,48.042,48.078,48.294,48.529,48.625,48.71,48.745,49.425,49.499,49.54,50.215,50.217,50.263,50.735,50.741,50.744,51.042,51.197,51.199,51.514,51.587,51.804,52.383,52.669,52.673,53.081,62.04,62.057,62.086,62.178,62.349,62.367,62.947,63.187,63.111,63.085,63.043,62.814,62.785,62.629,62.6,62.598,62.56,62.531,62.454,62.259,62.047,62.047,62.041,62.037,62.036,61.995,61.782,61.774,61.642,61.597,53.961,53.896,53.386,52.591,51.323,50.802,50.726,50.536,50.266,50.21,50.208,50.173,49.821,21.918,21.913,14.376,3.6898,0.0],&#xa;    &quot;outside&quot;: 0.029411764705882353&#xa;   },&#xa;   {&#xa;    &quot;variable&quot;: &quot;aadt&quot;,&#xa;    &quot;x&quot;: [1200.0,1621.4,1900.0,2300.0,2358.8,2600.0,2626.8,3374.7,3400.0,3900.0,4100.0,4403.1,4800.0,5600.0,6243.3,7200.0],&#xa;    &quot;total&quot;: [6.4972,3.4227,-3.3884,-32.545,-32.239,-4.0817,-11.42,-13.513,5.3332,-7.0268,-9.4732,-7.7444,8.3642,19.668,21.537,4.3733],&#xa;    &quot;limit&quot;: [42.082,42.403,44.041,47.408,47.41,60.752,61.228,61.265,63.525,63.264,63.246,63.237,52.744,19.176,18.839,0.0],&#xa;    &quot;outside&quot;: 0.10784313725490197&#xa;   },&#xa;   {&#xa;    &quot;variable&quot;: &quot;curv_degkm&quot;,&#xa;    &quot;x&quot;: [0.0,0.76,2.89,3.15,3.71,3.82,5.04,5.56,6.24,6.27,6.75,6.82,7.22,7.52,8.82,9.18,9.28,10.13,10.43,10.61,11.12,11.81,11.94,12.11,13.78,14.92,15.28,16.72,17.24,17.42,17.9,18.38,18.97,19.6,20.17,21.87,23.15,23.39,24.22,24.63,24.94,25.34,25.8,25.96,26.87,27.15,27.29,27.42,27.54,27.85,28.65,29.11,29.66,30.52,32.15,33.66,33.78,34.13,35.14,35.44,35.6,36.2,36.29,37.08,37.67,39.55,40.49,49.93,77.88,77.97,79.06,79.9,82.36,83.13,89.55,89.79,93.95,98.69,101.01,109.49,110.23,110.41,111.31,120.48,125.16,125.49,142.3,180.56,182.54],&#xa;    &quot;total&quot;: [-7.5516,-15.269,-12.389,-16.241,-21.474,-22.747,-24.61,-22.874,-24.41,-13.703,-8.2108,-8.6442,-6.3382,-5.1647,-2.798,-4.1925,-4.5176,-5.5429,-4.5732,-6.7469,-3.0187,-0.33402,3.4442,27.797,29.016,25.24,18.102,15.161,11.828,7.6193,5.7904,4.8981,30.749,27.338,25.623,19.896,18.214,15.553,15.862,15.423,9.8265,32.529,32.517,33.304,28.065,32.586,27.434,27.802,25.919,27.539,32.63,34.499,31.425,27.706,25.613,16.985,13.96,12.662,9.2587,3.9394,3.6984,10.002,14.5,14.692,16.421,21.116,13.778,11.331,8.2043,11.795,13.592,8.7361,5.1014,5.4065,7.3514,3.5673,1.4599,-0.1342,1.694,-1.1908,-5.8489,-8.4849,-10.158,-10.904,-11.403,-15.897,-18.918,-22.086,4.3733],&#xa;    &quot;limit&quot;: [45.359,47.058,47.285,47.684,48.4,48.442,48.531,48.608,48.668,51.379,52.03,52.034,52.146,52.175,52.293,52.333,52.336,52.357,52.377,52.475,52.759,52.905,53.19,61.277,61.289,61.406,61.796,61.858,61.936,62.057,62.079,62.085,63.209,63.171,63.161,63.043,63.032,63.004,63.003,63.003,62.87,58.483,58.483,58.475,58.115,57.838,57.466,57.464,57.413,57.376,56.996,56.944,56.801,56.589,56.522,55.307,55.15,55.12,54.918,54.411,54.41,53.667,53.274,53.273,53.214,52.773,51.644,51.514,51.299,51.012,50.939,50.399,50.09,50.088,49.998,49.656,49.548,49.486,49.405,49.2,48.657,48.479,48.408,48.393,48.387,47.86,47.618,47.348,0.0],&#xa;    &quot;outside&quot;: 0.0&#xa;   },&#xa;   {&#xa;    &quot;variable&quot;: &quot;junc_km&quot;,&#xa;    &quot;x&quot;: [0.0,0.9614,0.96143,0.96144,0.96146,0.96153,0.97078,0.9708,0.97097,0.98028,0.98032,0.98038,0.98049,0.98052,0.99002,0.99019,0.99988,0.99991,1.01,1.01,1.01,1.0102,1.0102,1.0203,1.0203,1.0204,1.0205,1.0308,1.0416,1.0416,1.0417,1.0417,1.9804,2.9999],&#xa;    &quot;total&quot;: [-24.182,-26.065,-0.21421,-8.8421,-10.476,-14.11,-14.55,-14.357,8.3447,6.809,7.7787,8.0839,14.388,11.941,10.226,8.6316,8.3905,7.7471,10.628,8.9456,6.8525,11.547,6.3963,4.263,1.7723,2.9458,27.299,22.473,24.093,21.92,19.284,18.85,11.512,4.3733],&#xa;    &quot;limit&quot;: [63.541,63.543,60.635,59.882,59.854,59.709,59.707,59.707,51.419,51.367,51.346,51.344,50.446,50.307,50.238,50.179,50.177,50.168,49.972,49.904,49.8,49.264,48.6,48.483,48.324,48.288,23.004,21.102,20.875,20.46,19.832,19.814,13.906,0.0],&#xa;    &quot;outside&quot;: 0.0392156862745098&#xa;   },&#xa;   {&#xa;    &quot;variable&quot;: &quot;length_km&quot;,&#xa;    &quot;x&quot;: [0.95983,0.9599,0.95993,0.95999,0.96007,0.96008,0.96008,0.96008,0.96009,0.96014,0.96991,0.96991,0.96992,0.96994,0.96997,0.97003,0.97008,0.9701,0.97013,0.97013,0.97013,0.97015,0.97024,0.97985,0.97986,0.97989,0.97999,0.98003,0.98003,0.98005,0.98007,0.98008,0.98008,0.98009,0.9801,0.98012,0.98013,0.98987,0.98989,0.98991,0.98995,0.99,0.99006,0.99006,0.99006,0.99009,0.9901,0.99012,0.99969,1.0,1.0001,1.0001,1.0001,1.0001,1.0001,1.0098,1.0099,1.0099,1.0099,1.0099,1.0101,1.0101,1.0101,1.0101,1.0102,1.0199,1.0199,1.0199,1.0199,1.02,1.02,1.02,1.0201,1.0201,1.0298,1.0299,1.0299,1.0299,1.0299,1.0299,1.03,1.03,1.03,1.0301,1.0301,1.0301,1.0301,1.0301,1.0301,1.0303,1.0399,1.04,1.04,1.04,1.04,1.0401,1.0401,1.0401,1.0402,1.0402,1.0402,1.0402],&#xa;    &quot;total&quot;: [-3.3325,0.44569,0.012293,-2.6237,-6.3998,-8.5736,-11.977,-10.357,-12.185,-19.903,-23.622,-29.218,-26.533,-31.853,-33.151,-29.559,-24.067,-28.893,-29.785,-31.613,-35.024,-33.154,-36.039,-25.332,-27.993,-3.6402,-8.4964,-11.665,-10.492,-14.986,-17.476,-19.61,2.5876,-0.43814,1.2907,-1.1645,-0.85565,-6.0068,-11.733,-16.989,-12.294,-14.402,-16.495,-19.435,-24.675,-26.357,-28.221,-25.34,-29.124,-36.263,-31.172,-32.444,-33.088,-28.59,-28.831,-26.464,-26.475,-33.814,-35.408,-30.887,-27.165,-28.881,-29.906,-34.115,-32.896,-35.343,-33.037,-26.733,-27.232,-0.7718,-3.7926,-3.4875,-2.5178,-4.0535,-4.7998,17.902,18.689,17.516,17.884,12.651,12.326,9.1992,10.936,7.861,4.4983,4.6905,2.7447,2.3055,6.0337,7.8619,2.1383,0.74374,-0.92923,0.86776,-2.767,-4.4006,-13.028,12.822,10.939,7.0865,9.0314,4.3733],&#xa;    &quot;limit&quot;: [6.5231,9.8445,9.8806,11.133,13.33,13.979,15.45,15.763,16.153,21.886,22.993,25.297,25.793,27.639,27.744,28.533,30.28,31.544,31.586,31.762,32.363,32.541,32.96,38.09,38.374,54.474,54.896,55.072,55.096,55.442,55.547,55.623,61.545,61.616,61.638,61.684,61.685,61.878,62.102,62.278,62.409,62.435,62.46,62.509,62.655,62.67,62.687,62.729,62.798,63.018,63.115,63.121,63.123,63.191,63.191,63.209,63.209,63.358,63.364,63.409,63.436,63.441,63.443,63.473,63.475,63.484,63.491,63.533,63.533,60.473,60.383,60.382,60.373,60.35,60.344,52.702,52.69,52.662,52.659,52.09,52.088,51.88,51.815,51.611,51.364,51.363,51.279,51.275,50.965,50.89,50.134,50.088,50.022,49.945,49.628,49.563,47.671,12.914,12.386,9.8637,9.1063,0.0],&#xa;    &quot;outside&quot;: 0.08823529411764706&#xa;   }&#xa;  ]&#xa; }&#xa;}&#xa;"/>
      <Option name="blackspot/model_inputs" type="QString" value="{&quot;family&quot;: &quot;negative_binomial&quot;, &quot;crash_field&quot;: &quot;crashes&quot;, &quot;length_field&quot;: &quot;length_km&quot;, &quot;years&quot;: null}"/>
      <Option name="blackspot/study_period" type="QString" value="{&quot;first&quot;: &quot;2019-01-01&quot;, &quot;last&quot;: &quot;2023-12-31&quot;, &quot;years&quot;: 5.0}"/>
      <Option name="blackspot/top" type="QString" value="10"/>
    </Option>
  </customproperties>
  <blendMode>0</blendMode>
  <featureBlendMode>0</featureBlendMode>
  <layerOpacity>1</layerOpacity>
  <geometryOptions geometryPrecision="0" removeDuplicateNodes="0">
    <activeChecks type="StringList">
      <Option type="QString" value=""/>
    </activeChecks>
    <checkConfiguration/>
  </geometryOptions>
  <legend type="default-vector" showLabelLegend="0"/>
  <referencedLayers/>
  <fieldConfiguration>
    <field name="seg_id" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="route" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="label" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="from_km" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="to_km" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="length_km" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="aadt" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="crashes" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="n_fatal" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="n_serious" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="n_slight" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="n_damage" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="n_unknown" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="years" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="cr_2019" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="cr_2020" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="cr_2021" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="cr_2022" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="cr_2023" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="curv_degkm" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="rise_fall" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="grade_avg" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="grade_max" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="junc_km" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="n_hcurves" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="min_radius" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="avg_radius" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="curve_pct" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="n_unsure" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="n_vcurves" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="n_grades" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="sight_m" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="sight_min" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="predicted" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="k" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="residual" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="eb_weight" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="expected" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="pfi" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="pfi_km_yr" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="pfi_lo" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="pfi_hi" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="p_excess" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="hazardous" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="rank" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="rank_lo" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="rank_hi" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="p_top" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
    <field name="pattern" configurationFlags="None">
      <editWidget type="">
        <config>
          <Option/>
        </config>
      </editWidget>
    </field>
  </fieldConfiguration>
  <aliases>
    <alias name="Section number" field="seg_id" index="0"/>
    <alias name="Route" field="route" index="1"/>
    <alias name="Section" field="label" index="2"/>
    <alias name="From (km)" field="from_km" index="3"/>
    <alias name="To (km)" field="to_km" index="4"/>
    <alias name="Length (km)" field="length_km" index="5"/>
    <alias name="AADT (vehicles a day)" field="aadt" index="6"/>
    <alias name="Crashes" field="crashes" index="7"/>
    <alias name="Fatal crashes" field="n_fatal" index="8"/>
    <alias name="Serious crashes" field="n_serious" index="9"/>
    <alias name="Slight crashes" field="n_slight" index="10"/>
    <alias name="Damage-only crashes" field="n_damage" index="11"/>
    <alias name="Crashes of unknown severity" field="n_unknown" index="12"/>
    <alias name="Years of crashes" field="years" index="13"/>
    <alias name="Crashes in 2019" field="cr_2019" index="14"/>
    <alias name="Crashes in 2020" field="cr_2020" index="15"/>
    <alias name="Crashes in 2021" field="cr_2021" index="16"/>
    <alias name="Crashes in 2022" field="cr_2022" index="17"/>
    <alias name="Crashes in 2023" field="cr_2023" index="18"/>
    <alias name="Curvature (degrees per km)" field="curv_degkm" index="19"/>
    <alias name="Rise and fall (m per km)" field="rise_fall" index="20"/>
    <alias name="Mean grade (%)" field="grade_avg" index="21"/>
    <alias name="Steepest grade (%)" field="grade_max" index="22"/>
    <alias name="Junctions per km" field="junc_km" index="23"/>
    <alias name="Horizontal curves" field="n_hcurves" index="24"/>
    <alias name="Least radius (m)" field="min_radius" index="25"/>
    <alias name="Mean radius (m)" field="avg_radius" index="26"/>
    <alias name="Length on curves (%)" field="curve_pct" index="27"/>
    <alias name="Curves whose radius is unsure" field="n_unsure" index="28"/>
    <alias name="Vertical curves" field="n_vcurves" index="29"/>
    <alias name="Grades" field="n_grades" index="30"/>
    <alias name="Mean sight distance (m)" field="sight_m" index="31"/>
    <alias name="Least sight distance (m)" field="sight_min" index="32"/>
    <alias name="Predicted crashes" field="predicted" index="33"/>
    <alias name="Overdispersion k" field="k" index="34"/>
    <alias name="Observed less predicted" field="residual" index="35"/>
    <alias name="Weight given to the model" field="eb_weight" index="36"/>
    <alias name="Expected crashes" field="expected" index="37"/>
    <alias name="Excess crashes (PFI)" field="pfi" index="38"/>
    <alias name="Excess crashes per km and year" field="pfi_km_yr" index="39"/>
    <alias name="Excess crashes, 90% low" field="pfi_lo" index="40"/>
    <alias name="Excess crashes, 90% high" field="pfi_hi" index="41"/>
    <alias name="Chance of any excess" field="p_excess" index="42"/>
    <alias name="Hazardous (1 = yes)" field="hazardous" index="43"/>
    <alias name="Rank (1 = worst)" field="rank" index="44"/>
    <alias name="Rank, 90% from" field="rank_lo" index="45"/>
    <alias name="Rank, 90% to" field="rank_hi" index="46"/>
    <alias name="Chance of being among the worst" field="p_top" index="47"/>
    <alias name="What stands out" field="pattern" index="48"/>
  </aliases>
  <defaults>
    <default field="seg_id" applyOnUpdate="0" expression=""/>
    <default field="route" applyOnUpdate="0" expression=""/>
    <default field="label" applyOnUpdate="0" expression=""/>
    <default field="from_km" applyOnUpdate="0" expression=""/>
    <default field="to_km" applyOnUpdate="0" expression=""/>
    <default field="length_km" applyOnUpdate="0" expression=""/>
    <default field="aadt" applyOnUpdate="0" expression=""/>
    <default field="crashes" applyOnUpdate="0" expression=""/>
    <default field="n_fatal" applyOnUpdate="0" expression=""/>
    <default field="n_serious" applyOnUpdate="0" expression=""/>
    <default field="n_slight" applyOnUpdate="0" expression=""/>
    <default field="n_damage" applyOnUpdate="0" expression=""/>
    <default field="n_unknown" applyOnUpdate="0" expression=""/>
    <default field="years" applyOnUpdate="0" expression=""/>
    <default field="cr_2019" applyOnUpdate="0" expression=""/>
    <default field="cr_2020" applyOnUpdate="0" expression=""/>
    <default field="cr_2021" applyOnUpdate="0" expression=""/>
    <default field="cr_2022" applyOnUpdate="0" expression=""/>
    <default field="cr_2023" applyOnUpdate="0" expression=""/>
    <default field="curv_degkm" applyOnUpdate="0" expression=""/>
    <default field="rise_fall" applyOnUpdate="0" expression=""/>
    <default field="grade_avg" applyOnUpdate="0" expression=""/>
    <default field="grade_max" applyOnUpdate="0" expression=""/>
    <default field="junc_km" applyOnUpdate="0" expression=""/>
    <default field="n_hcurves" applyOnUpdate="0" expression=""/>
    <default field="min_radius" applyOnUpdate="0" expression=""/>
    <default field="avg_radius" applyOnUpdate="0" expression=""/>
    <default field="curve_pct" applyOnUpdate="0" expression=""/>
    <default field="n_unsure" applyOnUpdate="0" expression=""/>
    <default field="n_vcurves" applyOnUpdate="0" expression=""/>
    <default field="n_grades" applyOnUpdate="0" expression=""/>
    <default field="sight_m" applyOnUpdate="0" expression=""/>
    <default field="sight_min" applyOnUpdate="0" expression=""/>
    <default field="predicted" applyOnUpdate="0" expression=""/>
    <default field="k" applyOnUpdate="0" expression=""/>
    <default field="residual" applyOnUpdate="0" expression=""/>
    <default field="eb_weight" applyOnUpdate="0" expression=""/>
    <default field="expected" applyOnUpdate="0" expression=""/>
    <default field="pfi" applyOnUpdate="0" expression=""/>
    <default field="pfi_km_yr" applyOnUpdate="0" expression=""/>
    <default field="pfi_lo" applyOnUpdate="0" expression=""/>
    <default field="pfi_hi" applyOnUpdate="0" expression=""/>
    <default field="p_excess" applyOnUpdate="0" expression=""/>
    <default field="hazardous" applyOnUpdate="0" expression=""/>
    <default field="rank" applyOnUpdate="0" expression=""/>
    <default field="rank_lo" applyOnUpdate="0" expression=""/>
    <default field="rank_hi" applyOnUpdate="0" expression=""/>
    <default field="p_top" applyOnUpdate="0" expression=""/>
    <default field="pattern" applyOnUpdate="0" expression=""/>
  </defaults>
  <constraints>
    <constraint field="seg_id" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="route" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="label" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="from_km" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="to_km" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="length_km" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="aadt" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="crashes" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="n_fatal" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="n_serious" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="n_slight" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="n_damage" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="n_unknown" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="years" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="cr_2019" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="cr_2020" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="cr_2021" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="cr_2022" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="cr_2023" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="curv_degkm" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="rise_fall" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="grade_avg" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="grade_max" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="junc_km" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="n_hcurves" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="min_radius" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="avg_radius" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="curve_pct" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="n_unsure" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="n_vcurves" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="n_grades" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="sight_m" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="sight_min" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="predicted" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="k" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="residual" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="eb_weight" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="expected" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="pfi" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="pfi_km_yr" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="pfi_lo" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="pfi_hi" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="p_excess" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="hazardous" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="rank" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="rank_lo" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="rank_hi" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="p_top" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
    <constraint field="pattern" notnull_strength="0" exp_strength="0" constraints="0" unique_strength="0"/>
  </constraints>
  <constraintExpressions>
    <constraint field="seg_id" desc="" exp=""/>
    <constraint field="route" desc="" exp=""/>
    <constraint field="label" desc="" exp=""/>
    <constraint field="from_km" desc="" exp=""/>
    <constraint field="to_km" desc="" exp=""/>
    <constraint field="length_km" desc="" exp=""/>
    <constraint field="aadt" desc="" exp=""/>
    <constraint field="crashes" desc="" exp=""/>
    <constraint field="n_fatal" desc="" exp=""/>
    <constraint field="n_serious" desc="" exp=""/>
    <constraint field="n_slight" desc="" exp=""/>
    <constraint field="n_damage" desc="" exp=""/>
    <constraint field="n_unknown" desc="" exp=""/>
    <constraint field="years" desc="" exp=""/>
    <constraint field="cr_2019" desc="" exp=""/>
    <constraint field="cr_2020" desc="" exp=""/>
    <constraint field="cr_2021" desc="" exp=""/>
    <constraint field="cr_2022" desc="" exp=""/>
    <constraint field="cr_2023" desc="" exp=""/>
    <constraint field="curv_degkm" desc="" exp=""/>
    <constraint field="rise_fall" desc="" exp=""/>
    <constraint field="grade_avg" desc="" exp=""/>
    <constraint field="grade_max" desc="" exp=""/>
    <constraint field="junc_km" desc="" exp=""/>
    <constraint field="n_hcurves" desc="" exp=""/>
    <constraint field="min_radius" desc="" exp=""/>
    <constraint field="avg_radius" desc="" exp=""/>
    <constraint field="curve_pct" desc="" exp=""/>
    <constraint field="n_unsure" desc="" exp=""/>
    <constraint field="n_vcurves" desc="" exp=""/>
    <constraint field="n_grades" desc="" exp=""/>
    <constraint field="sight_m" desc="" exp=""/>
    <constraint field="sight_min" desc="" exp=""/>
    <constraint field="predicted" desc="" exp=""/>
    <constraint field="k" desc="" exp=""/>
    <constraint field="residual" desc="" exp=""/>
    <constraint field="eb_weight" desc="" exp=""/>
    <constraint field="expected" desc="" exp=""/>
    <constraint field="pfi" desc="" exp=""/>
    <constraint field="pfi_km_yr" desc="" exp=""/>
    <constraint field="pfi_lo" desc="" exp=""/>
    <constraint field="pfi_hi" desc="" exp=""/>
    <constraint field="p_excess" desc="" exp=""/>
    <constraint field="hazardous" desc="" exp=""/>
    <constraint field="rank" desc="" exp=""/>
    <constraint field="rank_lo" desc="" exp=""/>
    <constraint field="rank_hi" desc="" exp=""/>
    <constraint field="p_top" desc="" exp=""/>
    <constraint field="pattern" desc="" exp=""/>
  </constraintExpressions>
  <expressionfields/>
  <attributeactions/>
  <attributetableconfig sortOrder="0" sortExpression="" actionWidgetStyle="dropDown">
    <columns/>
  </attributetableconfig>
  <conditionalstyles>
    <rowstyles/>
    <fieldstyles/>
  </conditionalstyles>
  <storedexpressions/>
  <editform tolerant="1"></editform>
  <editforminit/>
  <editforminitcodesource>0</editforminitcodesource>
  <editforminitfilepath></editforminitfilepath>
  <editforminitcode><![CDATA[]]></editforminitcode>
  <featformsuppress>0</featformsuppress>
  <editorlayout>generatedlayout</editorlayout>
  <editable/>
  <labelOnTop/>
  <reuseLastValue/>
  <dataDefinedFieldProperties/>
  <widgets/>
  <previewExpression></previewExpression>
  <mapTip></mapTip>
  <layerGeometryType>1</layerGeometryType>
</qgis>
