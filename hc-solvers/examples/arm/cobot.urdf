<?xml version="1.0"?>
<!-- A made-up arm in metres. Its wrist is offset, so it has no closed form. -->
<robot name="cobot">
  <link name="base"/>
  <link name="column"/>
  <link name="upper_arm"/>
  <link name="elbow"/>
  <link name="forearm"/>
  <link name="wrist"/>
  <link name="flange"/>
  <link name="tool"/>
  <joint name="waist" type="continuous">
    <parent link="base"/>
    <child link="column"/>
    <origin xyz="0 0 0.22" rpy="0 0 0"/>
    <axis xyz="0 0 1"/>
  </joint>
  <joint name="shoulder" type="revolute">
    <parent link="column"/>
    <child link="upper_arm"/>
    <origin xyz="0 0.12 0" rpy="-1.5708 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3.1" upper="3.1" effort="100" velocity="2"/>
  </joint>
  <joint name="elbow" type="revolute">
    <parent link="upper_arm"/>
    <child link="elbow"/>
    <origin xyz="0 -0.55 -0.12" rpy="0 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3.1" upper="3.1" effort="100" velocity="2"/>
  </joint>
  <joint name="roll" type="revolute">
    <parent link="elbow"/>
    <child link="forearm"/>
    <origin xyz="0.46 0 0" rpy="0 1.5708 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3.2" upper="3.2" effort="100" velocity="2"/>
  </joint>
  <joint name="bend" type="revolute">
    <parent link="forearm"/>
    <child link="wrist"/>
    <origin xyz="0.13 0 0" rpy="0 -1.5708 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3.1" upper="3.1" effort="100" velocity="2"/>
  </joint>
  <joint name="twist" type="continuous">
    <parent link="wrist"/>
    <child link="flange"/>
    <origin xyz="0.11 0 0" rpy="0 1.5708 0"/>
    <axis xyz="0 0 1"/>
  </joint>
  <joint name="mount" type="fixed">
    <parent link="flange"/>
    <child link="tool"/>
    <origin xyz="0 0 0.06" rpy="0 0 0"/>
  </joint>
</robot>
