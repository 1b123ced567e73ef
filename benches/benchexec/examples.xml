<?xml version="1.0"?>
<!-- Runs drupe on its own examples. Copy this file, and point each <include> at your problems. -->
<benchmark tool="benches.benchexec.drupe" timelimit="60 s" memlimit="4 GB" cpuCores="1">
  <rundefinition name="default"/>
  <tasks name="solve">
    <include>../../examples/*.gcnf</include>
    <option>solve</option>
    <option>--no-model</option>
  </tasks>
  <tasks name="interpolate">
    <include>../../examples/*.gcnf</include>
    <option>itp</option>
  </tasks>
  <tasks name="model-check">
    <include>../../examples/*.btor2</include>
    <option>mc</option>
  </tasks>
  <columns>
    <column title="conflicts">conflicts</column>
    <column title="gates">circuit_gates</column>
    <column title="bound">bound</column>
  </columns>
</benchmark>
