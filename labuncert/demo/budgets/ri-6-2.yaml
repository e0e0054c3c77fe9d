format: labuncert/1
kind: budget
title: Объем раствора в мерной колбе на 250 см³
description:
  method: Раствор доводят до метки в мерной колбе. Исходные данные взяты из примера 6.2 РИ 03-07.13.
  scheme: Одно заполнение. Учтены допуск на вместимость, разброс при доведении до метки и температура раствора.
  equipment: Мерная колба на 250 см³ с допуском ±0,15 см³.
  conditions: Температура отличается от температуры калибровки колбы не более чем на 3 °C.
  independence: Допуск колбы, действия оператора и температура не имеют общей причины.
measurand: {symbol: V, unit: см³, name: Объем раствора}
model:
  - V = V_0
inputs:
  - symbol: V_0
    value: 250
    unit: см³
    name: Объем раствора, доведенного до метки
    components:
      - name: Калибровка
        distribution: rectangular
        half_width: 0.15
        category: equipment
        source: Допуск на вместимость по данным калибровки.
      - name: Заполнение
        distribution: normal
        u: 0.014
        type: A
        category: operator
        source: Стандартное отклонение в серии заполнений колбы водой со взвешиванием.
      - name: Температура
        distribution: rectangular
        half_width: V_0*3*2.1e-4
        category: environment
        source: Отклонение до ±3 °C; коэффициент объемного расширения воды 2,1·10⁻⁴ °C⁻¹.
