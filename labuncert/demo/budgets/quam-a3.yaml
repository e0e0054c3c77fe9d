format: labuncert/1
kind: budget
title: Концентрация раствора HCl
description:
  method: Два титрования одним раствором NaOH. Исходные данные взяты из примера A3 руководства Eurachem/CITAC.
  scheme: Сначала оттитровать навеску кислого фталата калия, затем аликвоту соляной кислоты.
  equipment: Аналитические весы; поршневая бюретка; пипетка на 15 мл.
  conditions: Температура колеблется в пределах ±4 °C.
measurand: {symbol: c, unit: моль/л, name: Молярная концентрация HCl}
model:
  - c = 1000*m*P*V_T2*rep/(V_T1*M*V_HCl)
inputs:
  - symbol: rep
    value: 1
    name: Множитель повторяемости
    components:
      - {name: Повторяемость, distribution: normal, u: 0.001, type: A, category: method, source: Данные валидации методики.}
  - symbol: m
    value: 0.3888
    unit: г
    name: Масса фталата
    components:
      - {name: Нелинейность (брутто), distribution: rectangular, half_width: 0.00015, category: equipment, source: Сертификат калибровки весов.}
      - {name: Нелинейность (тара), distribution: rectangular, half_width: 0.00015, category: equipment, source: Сертификат калибровки весов.}
  - symbol: P
    value: 1
    name: Чистота фталата (массовая доля)
    components:
      - {name: Чистота, distribution: rectangular, half_width: 0.0005, category: object, source: Сертификат поставщика.}
  - symbol: V_T2
    value: 14.89
    unit: мл
    name: Объем NaOH на титрование HCl
    components:
      - {name: Калибровка, distribution: triangular, half_width: 0.03, category: equipment, source: Допуск изготовителя.}
      - {name: Температура, distribution: rectangular, half_width: 15*2.1e-4*4, category: environment}
  - symbol: V_T1
    value: 18.64
    unit: мл
    name: Объем NaOH на титрование фталата
    components:
      - {name: Калибровка, distribution: triangular, half_width: 0.03, category: equipment, source: Допуск изготовителя.}
      - {name: Температура, distribution: rectangular, half_width: 19*2.1e-4*4, category: environment}
  - symbol: M
    value: 204.2212
    unit: г/моль
    name: Молярная масса фталата
    components:
      - {distribution: normal, u: 0.0038, category: method, source: Рассчитана по атомным массам ИЮПАК.}
  - symbol: V_HCl
    value: 15
    unit: мл
    name: Аликвота HCl
    components:
      - {name: Калибровка, distribution: triangular, half_width: 0.02, category: equipment, source: Допуск изготовителя.}
      - {name: Температура, distribution: rectangular, half_width: 15*2.1e-4*4, category: environment}
