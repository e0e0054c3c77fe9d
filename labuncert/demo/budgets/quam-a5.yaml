format: labuncert/1
kind: budget
title: Кадмий, выделяющийся из керамической посуды
description:
  method: Выщелачивание с атомно-абсорбционным окончанием. Исходные данные взяты из примера A5 руководства Eurachem/CITAC.
  scheme: Заполнить изделие раствором уксусной кислоты (4 %), выдержать 24 ч и измерить концентрацию кадмия в вытяжке.
  equipment: Атомно-абсорбционный спектрометр; мерный цилиндр; линейка.
  conditions: Выщелачивание при температуре (22 ± 2) °C.
  sampling: Испытывают изделие, которое предоставил заказчик.
measurand: {symbol: r, unit: мг/дм², name: Масса кадмия на единицу площади}
model:
  - r = c_0*V_L/a_V*f_acid*f_time*f_temp
inputs:
  - symbol: c_0
    value: 0.26
    unit: мг/л
    name: Концентрация кадмия в вытяжке
    components:
      - {distribution: normal, u: 0.018, type: A, category: method, source: По градуировочной прямой.}
  - symbol: V_L
    value: 0.332
    unit: л
    name: Объем вытяжки
    components:
      - {distribution: normal, u: 0.0018, category: equipment, source: Заполнение и отсчет; калибровка цилиндра; температура.}
  - symbol: a_V
    value: 5.73
    unit: дм²
    name: Площадь поверхности жидкости
    components:
      - {distribution: normal, u: 0.15, category: object, source: Измерение диаметра и отклонение формы от круга.}
  - symbol: f_acid
    value: 1
    name: Поправка на концентрацию кислоты
    components:
      - {distribution: normal, u: 0.0008, category: method, source: Опубликованные данные о влиянии фактора.}
  - symbol: f_time
    value: 1
    name: Поправка на время выщелачивания
    components:
      - {distribution: normal, u: 0.001, category: method, source: Опубликованные данные о влиянии фактора.}
  - symbol: f_temp
    value: 1
    name: Поправка на температуру
    components:
      - {distribution: normal, u: 0.06, category: environment, source: Допуск ±2 °C и опубликованные данные о влиянии фактора.}
