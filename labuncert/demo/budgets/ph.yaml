# The figures are those of Yu. V. Grachyova's paper on error and uncertainty in pH measurement, table 2.
# The scope and the target are made up.
format: labuncert/1
kind: budget
title: Водородный показатель по диапазону
description:
  method: Прямое измерение pH-метром со стеклянным электродом.
  scheme: В каждой точке выполняют десять наблюдений; результат — их среднее.
  equipment: pH-метр, буферные растворы.
measurand: {symbol: pH, unit: ед. pH, name: Водородный показатель}
model:
  - pH = E + δ_d + δ_t + δ_b
inputs:
  - symbol: E
    name: Среднее показание
    value: 4.01
    unit: ед. pH
    components: [{name: Повторяемость, distribution: normal, u: 0.006, dof: 9, type: A, category: method}]
  - symbol: δ_d
    name: Поправка на инструментальную погрешность анализатора
    value: 0
    unit: ед. pH
    components: [{distribution: rectangular, half_width: 0.005, category: equipment}]
  - symbol: δ_t
    name: Поправка на дополнительную погрешность анализатора
    value: 0
    unit: ед. pH
    components: [{distribution: rectangular, half_width: 0.01, category: equipment}]
  - symbol: δ_b
    name: Поправка на приготовление буферных растворов
    value: 0
    unit: ед. pH
    components: [{distribution: triangular, half_width: 0.03, category: equipment}]
coverage: {k: 2}
error_bounds: true
points:
  - label: pH 0,6
    inputs:
      E: {value: 0.6, components: [{distribution: normal, u: 0.012, dof: 9, type: A}]}
      δ_b: {components: [{distribution: triangular, half_width: 0.07}]}
  - label: pH 1,65
    inputs:
      E: {value: 1.65, components: [{distribution: normal, u: 0.0073, dof: 9, type: A}]}
  - label: pH 4,01
  - label: pH 6,86
    inputs:
      E: {value: 6.86, components: [{distribution: normal, u: 0.007, dof: 9, type: A}]}
  - label: pH 9,18
    inputs:
      E: {value: 9.18}
scope:
  range: [0.6, 9.18]
  apply: ranges
  ranges:
    - {range: [0.6, 1.65], point: "pH 0,6"}
    - {range: [1.65, 9.18], point: "pH 1,65"}
target: {expanded: 0.025}
