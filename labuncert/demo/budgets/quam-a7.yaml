format: labuncert/1
kind: budget
title: Содержание свинца в воде
description:
  method: Масс-спектрометрия с двойным изотопным разбавлением. Исходные данные взяты из примера A7 руководства Eurachem/CITAC.
  scheme: Приготовить по массе смесь b (проба и обогащенная добавка) и смесь b2 (исходный образец и та же добавка). Измерить изотопные отношения, ввести поправки на дискриминацию по массам и вычесть холостой опыт.
  equipment: Масс-спектрометр с индуктивно связанной плазмой; аналитические весы.
  conditions: Коэффициенты K находят по образцу с аттестованным изотопным составом, который измеряют между пробами.
  sampling: Анализируют пробу воды в том виде, в каком она поступила.
measurand: {symbol: c_x, unit: мкмоль/г, name: Молярное содержание свинца}
model:
  - c_x = c_z*m_y1/m_x*m_z/m_y2*(Q_y1 - Q_b)/(Q_b - Q_x1)*(Q_b2 - Q_z1)/(Q_y1 - Q_b2)*(Q_x1 + 1 + Q_x3 + Q_x4)/(Q_z1 + 1 + Q_z3 + Q_z4) - c_blank
  - Q_b = (K_b + Kbias_b)*R_b
  - Q_b2 = (K_b2 + Kbias_b2)*R_b2
  - Q_x1 = (K_x1 + Kbias_x1)*R_x1
  - Q_x3 = (K_x3 + Kbias_x3)*R_x3
  - Q_x4 = (K_x4 + Kbias_x4)*R_x4
  - Q_y1 = (K_y1 + Kbias_y1)*R_y1
  - Q_z1 = (K_z1 + Kbias_z1)*R_z1
  - Q_z3 = (K_z3 + Kbias_z3)*R_z3
  - Q_z4 = (K_z4 + Kbias_z4)*R_z4
inputs:
  - symbol: c_z
    value: 0.092605
    unit: мкмоль/г
    name: Содержание свинца в исходном образце
    components:
      - {distribution: normal, u: 2.8e-05, category: method, source: Приготовление исходного образца.}
  - symbol: c_blank
    value: 4.5e-07
    unit: мкмоль/г
    name: Содержание свинца в холостом опыте
    components:
      - {distribution: normal, u: 2e-07, category: method, source: Холостые опыты.}
  - symbol: m_x
    value: 1.044
    unit: г
    name: Масса пробы в смеси b
    components:
      - {distribution: normal, u: 0.0002, category: equipment, source: Калибровка весов.}
  - symbol: m_y1
    value: 1.136
    unit: г
    name: Масса добавки в смеси b
    components:
      - {distribution: normal, u: 0.0002, category: equipment, source: Калибровка весов.}
  - symbol: m_y2
    value: 1.0654
    unit: г
    name: Масса добавки в смеси b2
    components:
      - {distribution: normal, u: 0.0002, category: equipment, source: Калибровка весов.}
  - symbol: m_z
    value: 1.1029
    unit: г
    name: Масса исходного образца в смеси b2
    components:
      - {distribution: normal, u: 0.0002, category: equipment, source: Калибровка весов.}
  - symbol: K_b
    value: 0.9987
    name: Поправочный коэффициент для ²⁰⁸Pb/²⁰⁶Pb в смеси b
    components:
      - {distribution: normal, u: 0.00088, type: A, category: equipment, source: Повторные измерения.}
  - symbol: K_b2
    value: 0.9983
    name: Поправочный коэффициент для ²⁰⁸Pb/²⁰⁶Pb в смеси b2
    components:
      - {distribution: normal, u: 0.00088, type: A, category: equipment, source: Повторные измерения.}
  - symbol: K_x1
    value: 0.9992
    name: Поправочный коэффициент для ²⁰⁸Pb/²⁰⁶Pb в пробе
    components:
      - {distribution: normal, u: 0.00088, type: A, category: equipment, source: Повторные измерения.}
  - symbol: K_x3
    value: 1.0004
    name: Поправочный коэффициент для ²⁰⁷Pb/²⁰⁶Pb в пробе
    components:
      - {distribution: normal, u: 0.0012, type: A, category: equipment, source: Повторные измерения.}
  - symbol: K_x4
    value: 1.001
    name: Поправочный коэффициент для ²⁰⁴Pb/²⁰⁶Pb в пробе
    components:
      - {distribution: normal, u: 0.0021, type: A, category: equipment, source: Повторные измерения.}
  - symbol: K_y1
    value: 0.9999
    name: Поправочный коэффициент для ²⁰⁸Pb/²⁰⁶Pb в добавке
    components:
      - {distribution: normal, u: 0.00088, type: A, category: equipment, source: Повторные измерения.}
  - symbol: K_z1
    value: 0.9989
    name: Поправочный коэффициент для ²⁰⁸Pb/²⁰⁶Pb в исходном образце
    components:
      - {distribution: normal, u: 0.00088, type: A, category: equipment, source: Повторные измерения.}
  - symbol: K_z3
    value: 0.9993
    name: Поправочный коэффициент для ²⁰⁷Pb/²⁰⁶Pb в исходном образце
    components:
      - {distribution: normal, u: 0.0012, type: A, category: equipment, source: Повторные измерения.}
  - symbol: K_z4
    value: 1.0002
    name: Поправочный коэффициент для ²⁰⁴Pb/²⁰⁶Pb в исходном образце
    components:
      - {distribution: normal, u: 0.0021, type: A, category: equipment, source: Повторные измерения.}
  - symbol: Kbias_b
    value: 0
    name: Смещение коэффициента для ²⁰⁸Pb/²⁰⁶Pb в смеси b
    components:
      - {distribution: normal, u: 0.001, category: equipment, source: Оценка дрейфа прибора.}
  - symbol: Kbias_b2
    value: 0
    name: Смещение коэффициента для ²⁰⁸Pb/²⁰⁶Pb в смеси b2
    components:
      - {distribution: normal, u: 0.001, category: equipment, source: Оценка дрейфа прибора.}
  - symbol: Kbias_x1
    value: 0
    name: Смещение коэффициента для ²⁰⁸Pb/²⁰⁶Pb в пробе
    components:
      - {distribution: normal, u: 0.001, category: equipment, source: Оценка дрейфа прибора.}
  - symbol: Kbias_x3
    value: 0
    name: Смещение коэффициента для ²⁰⁷Pb/²⁰⁶Pb в пробе
    components:
      - {distribution: normal, u: 0.001, category: equipment, source: Оценка дрейфа прибора.}
  - symbol: Kbias_x4
    value: 0
    name: Смещение коэффициента для ²⁰⁴Pb/²⁰⁶Pb в пробе
    components:
      - {distribution: normal, u: 0.001, category: equipment, source: Оценка дрейфа прибора.}
  - symbol: Kbias_y1
    value: 0
    name: Смещение коэффициента для ²⁰⁸Pb/²⁰⁶Pb в добавке
    components:
      - {distribution: normal, u: 0.001, category: equipment, source: Оценка дрейфа прибора.}
  - symbol: Kbias_z1
    value: 0
    name: Смещение коэффициента для ²⁰⁸Pb/²⁰⁶Pb в исходном образце
    components:
      - {distribution: normal, u: 0.001, category: equipment, source: Оценка дрейфа прибора.}
  - symbol: Kbias_z3
    value: 0
    name: Смещение коэффициента для ²⁰⁷Pb/²⁰⁶Pb в исходном образце
    components:
      - {distribution: normal, u: 0.001, category: equipment, source: Оценка дрейфа прибора.}
  - symbol: Kbias_z4
    value: 0
    name: Смещение коэффициента для ²⁰⁴Pb/²⁰⁶Pb в исходном образце
    components:
      - {distribution: normal, u: 0.001, category: equipment, source: Оценка дрейфа прибора.}
  - symbol: R_b
    value: 0.2936
    name: Отношение ²⁰⁸Pb/²⁰⁶Pb в смеси b
    components:
      - {distribution: normal, u: 0.00026, type: A, category: equipment, source: Повторные измерения.}
  - symbol: R_b2
    value: 0.505
    name: Отношение ²⁰⁸Pb/²⁰⁶Pb в смеси b2
    components:
      - {distribution: normal, u: 0.00046, type: A, category: equipment, source: Повторные измерения.}
  - symbol: R_x1
    value: 2.1402
    name: Отношение ²⁰⁸Pb/²⁰⁶Pb в пробе
    components:
      - {distribution: normal, u: 0.0019, type: A, category: equipment, source: Повторные измерения.}
  - symbol: R_x3
    value: 0.9142
    name: Отношение ²⁰⁷Pb/²⁰⁶Pb в пробе
    components:
      - {distribution: normal, u: 0.0011, type: A, category: equipment, source: Повторные измерения.}
  - symbol: R_x4
    value: 0.05901
    name: Отношение ²⁰⁴Pb/²⁰⁶Pb в пробе
    components:
      - {distribution: normal, u: 0.00012, type: A, category: equipment, source: Повторные измерения.}
  - symbol: R_y1
    value: 0.00064
    name: Отношение ²⁰⁸Pb/²⁰⁶Pb в добавке
    components:
      - {distribution: normal, u: 1.4e-05, type: A, category: equipment, source: Повторные измерения.}
  - symbol: R_z1
    value: 2.1429
    name: Отношение ²⁰⁸Pb/²⁰⁶Pb в исходном образце
    components:
      - {distribution: normal, u: 0.0019, type: A, category: equipment, source: Повторные измерения.}
  - symbol: R_z3
    value: 0.9147
    name: Отношение ²⁰⁷Pb/²⁰⁶Pb в исходном образце
    components:
      - {distribution: normal, u: 0.0011, type: A, category: equipment, source: Повторные измерения.}
  - symbol: R_z4
    value: 0.0587
    name: Отношение ²⁰⁴Pb/²⁰⁶Pb в исходном образце
    components:
      - {distribution: normal, u: 0.00012, type: A, category: equipment, source: Повторные измерения.}
