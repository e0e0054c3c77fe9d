format: labuncert/1
kind: budget
title: Градуировочный раствор кадмия
description:
  method: Раствор готовят из навески чистого металла. Исходные данные взяты из примера A1 руководства Eurachem/CITAC.
  scheme: Снять с металла оксидную пленку, взвесить его, растворить в азотной кислоте и довести раствор до метки.
  equipment: Аналитические весы; мерная колба на 100 мл.
  conditions: Температура в помещении (20 ± 4) °C.
measurand: {symbol: c, unit: мг/л, name: Массовая концентрация кадмия}
model:
  - c = 1000*m*P/V
inputs:
  - symbol: m
    value: 100.28
    unit: мг
    name: Масса металла
    components:
      - {name: Взвешивание, distribution: normal, u: 0.05, category: equipment, source: По данным изготовителя весов.}
  - symbol: P
    value: 0.9999
    name: Чистота металла (массовая доля)
    components:
      - {name: Чистота, distribution: rectangular, half_width: 0.0001, category: object, source: Сертификат поставщика.}
  - symbol: V
    value: 100
    unit: мл
    name: Объем раствора
    components:
      - {name: Калибровка, distribution: triangular, half_width: 0.1, category: equipment, source: Допуск изготовителя колбы.}
      - {name: Заполнение, distribution: normal, u: 0.02, type: A, category: operator, source: Серия заполнений со взвешиванием.}
      - name: Температура
        distribution: rectangular
        half_width: V*4*2.1e-4
        category: environment
        source: Отклонение до ±4 °C; коэффициент объемного расширения воды 2,1·10⁻⁴ °C⁻¹.
