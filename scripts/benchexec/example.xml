<?xml version="1.0"?>
<benchmark tool=".varsmt_tool" timelimit="10 s">
  <rundefinition name="default"/>
  <tasks name="paper">
    <include>../../regression/cases/paper/*.smt2</include>
  </tasks>
</benchmark>
