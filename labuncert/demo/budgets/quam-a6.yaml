# QUAM example A6, table A6.4 at 2.5 %. In the demonstration, the study is replaced by a link to its record.
format: labuncert/1
kind: budget
title: Сырая клетчатка на уровне 2,5 %
description:
  method: Обработка кислотой и щелочью, высушивание остатка и определение потери массы при озолении.
  not_covered: Межлабораторное исследование не охватывает высушивание до постоянной массы. Оно учтено отдельным слагаемым.
measurand: {symbol: C, unit: "%", name: Массовая доля сырой клетчатки}
model:
  - C = C_0 + δ_d
inputs:
  - symbol: C_0
    name: Измеренный результат
    value: 2.5
    unit: "%"
    components:
      - {category: method, study: {kind: collaborative, s_R: 0.29, s_r: 0.198, s_lab: 0.193, n_lab: 5}}
  - symbol: δ_d
    name: Поправка на высушивание
    value: 0
    unit: "%"
    components: [{distribution: rectangular, half_width: 0.2, category: method}]
coverage: {k: 2}
